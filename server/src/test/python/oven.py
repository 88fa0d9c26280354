"""An oven behind pymodbus. Its arguments are tcp or rtu and a port, or serial and a path."""

import asyncio
import sys
import threading

import bench
from pymodbus.constants import Endian
from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.payload import BinaryPayloadBuilder
from pymodbus.server.async_io import ModbusSerialServer, ModbusTcpServer
from pymodbus.transaction import ModbusRtuFramer, ModbusSocketFramer

COILS, DISCRETE, HOLDING, INPUT = 1, 2, 3, 4
SAMPLES = {
    "16bit_int": -12345,
    "16bit_uint": 54321,
    "32bit_int": -123456789,
    "32bit_uint": 4123456789,
    "32bit_float": 8800.75,
    "64bit_float": -1.234567890123e-5,
}
# ABCD, CDAB, BADC and DCBA, as the order of bytes and that of words
ORDERS = [(b, w) for b in (Endian.Big, Endian.Little) for w in (Endian.Big, Endian.Little)]

blocks = {key: ModbusSequentialDataBlock(0, [0] * 500) for key in ("co", "di", "hr", "ir")}
unit = ModbusSlaveContext(zero_mode=True, **blocks)


def encode(kind, value, byteorder=Endian.Big, wordorder=Endian.Big):
    builder = BinaryPayloadBuilder(byteorder=byteorder, wordorder=wordorder)
    getattr(builder, "add_" + kind)(value)
    return builder.to_registers()


samples = [w for order in ORDERS for item in SAMPLES.items() for w in encode(*item, *order)]
unit.setValues(INPUT, 100, samples)
unit.setValues(DISCRETE, 0, [False] * 8 + [True, False, True])


def heater():
    return unit.getValues(HOLDING, 0)[0] / 10


async def serve():
    context = ModbusServerContext(unit, single=True)
    if kind == "serial":
        server = ModbusSerialServer(context, ModbusRtuFramer, port=place, baudrate=19200)
        await server.start()
        ready.set()
        await asyncio.Future()
    framer = ModbusRtuFramer if kind == "rtu" else ModbusSocketFramer
    server = ModbusTcpServer(context, framer, address=("127.0.0.1", port), allow_reuse_address=True)
    server.serving.add_done_callback(lambda _: ready.set())
    await server.serve_forever()


kind, place = sys.argv[1:]
port = 0 if kind == "serial" else bench.port_or_free(place)
ready = threading.Event()
bench.in_background(asyncio.run, serve())
ready.wait()
bench.run(
    port,
    heater,
    lambda temperature: unit.setValues(INPUT, 0, encode("32bit_float", temperature)),
    copied=lambda: unit.getValues(HOLDING, 100, len(samples)) == samples,
    coils=lambda: [int(bit) for bit in unit.getValues(COILS, 0, 6)],
)
