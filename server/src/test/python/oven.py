"""An oven behind pymodbus. It prints its port, then answers each line of its input with one."""

import asyncio
import math
import sys
import time

from pymodbus.constants import Endian
from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.payload import BinaryPayloadBuilder
from pymodbus.server.async_io import ModbusTcpServer

LAG_SECONDS = 0.3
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


async def heat():
    temperature, before = 20, time.monotonic()
    while True:
        now = time.monotonic()
        temperature += (20 + heater() - temperature) * -math.expm1((before - now) / LAG_SECONDS)
        before = now
        unit.setValues(INPUT, 0, encode("32bit_float", temperature))
        await asyncio.sleep(0.01)


ANSWERS = {
    "heater": heater,
    "copied": lambda: unit.getValues(HOLDING, 100, len(samples)) == samples,
    "coils": lambda: [int(bit) for bit in unit.getValues(COILS, 0, 6)],
}


async def main():
    server = ModbusTcpServer(ModbusServerContext(unit, single=True), address=("127.0.0.1", 0))
    tasks = [asyncio.create_task(server.serve_forever()), asyncio.create_task(heat())]
    await server.serving
    print("=", server.server.sockets[0].getsockname()[1], flush=True)
    while line := await asyncio.to_thread(sys.stdin.readline):
        print("=", ANSWERS[line.strip()](), flush=True)
    for task in tasks:
        task.cancel()


asyncio.run(main())
