"""An oven behind cpppo's Logix controller, in slot 2. Its arguments are a port and any more tags."""

import os
import sys

import bench
from cpppo.server.enip import device
from cpppo.server.enip import main as enip

SAMPLES = {
    "BOOL": True,
    "SINT": -100,
    "USINT": 200,
    "INT": -12345,
    "UINT": 54321,
    "DINT": -123456789,
    "UDINT": 4123456789,
    "LINT": -5000000123,
    "REAL": 8800.75,
    "LREAL": 1e-50,
}
TAGS = ["Oven.Temp=REAL", "Program:Main.Heater=REAL", "Steps=INT", "Many=DINT[1000]", "Text=STRING"]
TAGS += [f"{side}_{kind}={kind}" for kind in SAMPLES for side in ("In", "Out")]

port = bench.port_or_free(sys.argv[1])
options = ["--no-config", "--no-udp", "--route-path=1/2", f"--address=127.0.0.1:{port}"]
bench.in_background(enip.main, options + TAGS + sys.argv[2:])
bench.await_port(port)


def tag(name):
    return dict.__getitem__(enip.tags, name).attribute


def set_status(word):
    device.lookup(1, 1, 5)[0] = word


def show(temperature):
    tag("Oven.Temp")[0] = temperature


for kind, value in SAMPLES.items():
    tag(f"In_{kind}")[0] = value
tag("Many")[0:1000] = list(range(1000))
bench.run(
    port,
    lambda: tag("Program:Main.Heater")[0],
    show,
    copied=lambda: all(tag(f"Out_{kind}")[0] == value for kind, value in SAMPLES.items()),
    stop=lambda: set_status(0x3070),
    run=lambda: set_status(0x3060),
)
os._exit(0)  # the server's threads would keep the process
