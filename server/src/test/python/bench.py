"""What every oven has: its process, and a line of answer to each line of its input."""

import math
import socket
import sys
import threading
import time

LAG_SECONDS = 0.3


def port_or_free(text):
    if int(text):
        return int(text)
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def await_port(port):
    while True:
        try:
            socket.create_connection(("127.0.0.1", port)).close()
            return
        except ConnectionRefusedError:
            time.sleep(0.02)


def heat(heater, show):
    temperature, before = 20, time.monotonic()
    while True:
        now = time.monotonic()
        temperature += (20 + heater() - temperature) * -math.expm1((before - now) / LAG_SECONDS)
        before = now
        show(temperature)
        time.sleep(0.01)


def in_background(work, *arguments):
    threading.Thread(target=work, args=arguments, daemon=True).start()


def run(port, heater, show, **answers):
    """Prints the port, and ends with the input."""
    show(20)
    in_background(heat, heater, show)
    answers["heater"] = heater
    print("=", port, flush=True)
    for line in sys.stdin:
        print("=", answers[line.strip()](), flush=True)
