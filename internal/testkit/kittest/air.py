"""Stands in for the hardware of ESP32 boards, and runs the kit's program on each, on simulated time.

Usage: micropython air.py PROGRAM BOARDS LOSS SEED

Standard input has one command a line:

    on N, off N     switches a board's power
    plug N          moves the computer's cable to a board
    rssi HEX        -dBm by channel, sender and receiver; 0 is out of reach
    type TEXT       sends a line down the cable
    run MS          lets time pass, and then prints "done"

Meanwhile it prints "line MS TEXT" for what comes up the cable, and "led N LEVEL".

Packets take their time on the air at 1 Mbit/s, and wait for each other. Two that
start in the same millisecond are both lost, and any other is lost at random at each
receiver. A radio is deaf while it changes channel. Clocks drift and wrap, the
interpreter stalls to collect garbage, and printing waits for a port of 115200 baud.
"""

import binascii
import random
import sys

CHANNELS = (1, 6, 11)
TICKS = 1 << 30
RETUNE_MS = 2
BYTE_MS = 10_000 / 115_200
FIFO_BYTES = 128


class PowerCut(BaseException):
    """Ends the program of the board that runs it as __main__."""


class File:
    def __init__(self, flash: dict[str, str], name: str) -> None:
        self.flash, self.name = flash, name

    def __enter__(self) -> "File":
        return self

    def __exit__(self, *_: object) -> None:
        pass

    def read(self) -> str:
        return self.flash[self.name]

    def write(self, text: str) -> None:
        self.flash[self.name] = text


class Module:
    def __init__(self, **members: object) -> None:
        for name, member in members.items():
            setattr(self, name, member)


class Table:
    """ESPNow.peers_table, which a program may read and not change."""

    def __init__(self, entries: dict[bytes, list[int]]) -> None:
        self.entries = entries

    def __getitem__(self, mac: bytes) -> list[int]:
        return self.entries[mac]


class Hardware:
    """One board: its radio, port, clock, flash and LED."""

    PM_NONE = 0

    def __init__(self, air: "Air", index: int) -> None:
        self.air, self.index = air, index
        self.mac = bytes((0x24, 0x6F, 0x28, 0xA0, index * 37 % 256, index))
        self.fast = random.randrange(-40, 41)  # parts in a million
        self.flash: dict[str, str] = {}
        self.powered = self.running = False
        self.wake = 0

    def boot(self, name: str) -> None:
        self.running, self.started = True, self.air.now
        self.origin = TICKS - random.randrange(20_000)
        self.channel, self.deaf_until, self.printed_by = 1, 0, 0.0
        self.inbox: list[tuple[bytes, bytes, int]] = []
        self.peers: list[bytes] = []
        self.peers_table = Table({})
        self.typed, self.room, self.listening = b"", 526, False
        pin = type("Pin", (), {"OUT": 1, "__init__": lambda *_: None, "value": lambda _, on: self.light(on)})
        modules = {
            "espnow": Module(ESPNow=lambda: self),
            "network": Module(STA_IF=0, WLAN=lambda _: self),
            "select": Module(POLLIN=1, poll=lambda: self),
            "machine": Module(Pin=pin, bitstream=lambda *_: None, reset=lambda: sys.exit(1)),
            "sys": Module(stdin=Module(buffer=self), implementation=Module(_machine="Generic ESP32 module with ESP32")),
            "utime": Module(
                ticks_ms=self.ticks_ms,
                ticks_add=lambda ticks, ms: (ticks + ms) % TICKS,
                ticks_diff=lambda a, b: (a - b + TICKS // 2) % TICKS - TICKS // 2,
                sleep_ms=self.sleep_ms,
                sleep_us=lambda _: None,
            ),
        }
        for module, members in modules.items():
            sys.modules[module] = members  # type: ignore[assignment]
        names: dict[str, object] = {"__name__": name, "print": self.print, "open": self.open}
        exec(self.air.program, names)
        self.step = eval("Board().step", names)

    def ticks_ms(self) -> int:
        up = self.air.now - self.started
        return (self.origin + up + up * self.fast // 1_000_000) % TICKS

    def rest(self, ms: int) -> None:
        stall = random.randrange(5, 20) if random.getrandbits(9) == 0 else 1
        self.wake = max(self.wake, self.air.now + ms + stall)

    def sleep_ms(self, ms: int) -> None:
        self.rest(ms)
        while self.air.now < self.wake:
            self.air.tick()
            if not self.running:
                raise PowerCut

    def active(self, on: bool) -> None:
        self.listening = on

    def config(self, name: str = "", channel: int = 0, rxbuf: int = 0, pm: int = 0) -> bytes:
        if channel:
            self.channel, self.deaf_until = channel, self.air.now + RETUNE_MS
        self.room = rxbuf or self.room
        return self.mac

    def add_peer(self, mac: bytes) -> None:
        self.peers.append(mac)

    def send(self, mac: bytes, packet: bytes) -> None:
        assert mac in self.peers and len(packet) <= 250
        self.air.send(self, packet)

    def irecv(self, timeout_ms: int) -> tuple[bytes | None, bytearray | None]:
        assert timeout_ms == 0
        if not self.inbox:
            return None, None
        mac, packet, rssi = self.inbox.pop(0)
        self.room += len(packet) + 13
        self.peers_table.entries[mac] = [rssi, 0]
        return mac, bytearray(packet)

    def register(self, *_: object) -> None:
        pass

    def poll(self, _: int) -> bytes:
        return self.typed

    def read(self, count: int) -> bytes:
        letters, self.typed = self.typed[:count], self.typed[count:]
        return letters

    def print(self, *words: str, end: str = "\n") -> None:
        text = " ".join(words) + end
        self.printed_by = max(self.printed_by, self.air.now) + (len(text) + 1) * BYTE_MS
        self.wake = max(self.wake, int(self.printed_by - FIFO_BYTES * BYTE_MS))
        if self.index == self.air.plugged or text.startswith("SFK1 fault"):
            print("line", int(self.printed_by), text, end="")

    def open(self, name: str, mode: str = "r") -> File:
        if mode == "r" and name not in self.flash:
            raise OSError(2)
        return File(self.flash, name)

    def light(self, on: bool) -> None:
        print("led", self.index, int(on))


class Packet:
    def __init__(self, sender: Hardware, data: bytes, asked: int, start: int) -> None:
        self.sender, self.channel, self.data = sender, sender.channel, data
        self.asked, self.start, self.end = asked, start, start + (192 + 8 * (43 + len(data)) + 999) // 1000
        self.spoilt = False


class Air:
    def __init__(self, program: str, boards: int, loss: float) -> None:
        self.program, self.loss = program, loss
        self.now = self.until = self.plugged = 0
        self.boards = [Hardware(self, i) for i in range(boards)]
        self.rssi = bytes(len(CHANNELS) * boards * boards)
        self.flying: list[Packet] = []

    def send(self, sender: Hardware, data: bytes) -> None:
        others = [p for p in self.flying if p.channel == sender.channel]
        packet = Packet(sender, data, self.now, max([self.now] + [p.end for p in others]))
        for other in others:
            if other.asked == self.now and other.sender is not sender:
                packet.spoilt = other.spoilt = True
        self.flying.append(packet)
        sender.wake = max(sender.wake, packet.end)

    def deliver(self, packet: Packet) -> None:
        count = len(self.boards)
        row = (CHANNELS.index(packet.channel) * count + packet.sender.index) * count
        for board in self.boards:
            rssi = self.rssi[row + board.index]
            if not (rssi and board.running and board.listening and board.channel == packet.channel):
                continue
            size = len(packet.data) + 13
            if board.deaf_until <= packet.start and size <= board.room and random.random() >= self.loss:
                board.room -= size
                board.inbox.append((packet.sender.mac, packet.data, -rssi))

    def tick(self) -> None:
        """Let a millisecond pass. Board 0 is not stepped: its program runs whole, and calls this as it sleeps."""
        while self.now >= self.until:
            self.command()
        self.now += 1
        if self.flying:
            for packet in self.flying:
                if packet.end <= self.now and not packet.spoilt:
                    self.deliver(packet)
            self.flying = [packet for packet in self.flying if packet.end > self.now]
        for board in self.boards:
            if board.wake <= self.now and board.powered and board.index:
                if not board.running:
                    board.boot("board")
                board.step()
                board.rest(1)
        if self.now == self.until:
            print("done")

    def command(self) -> None:
        line = sys.stdin.readline()
        if not line:
            sys.exit(0)
        verb, rest = line.strip().split(" ", 1)
        if verb in ("on", "off"):
            board = self.boards[int(rest)]
            board.powered, board.running = verb == "on", False
        elif verb == "plug":
            self.plugged = int(rest)
        elif verb == "rssi":
            self.rssi = binascii.unhexlify(rest)
        elif verb == "type":
            self.boards[self.plugged].typed += rest.encode() + b"\n"
        else:
            self.until = self.now + int(rest)


def main() -> None:
    random.seed(int(sys.argv[4]))
    with open(sys.argv[1]) as file:
        air = Air(file.read(), int(sys.argv[2]), float(sys.argv[3]))
    while True:
        air.tick()
        if air.boards[0].powered:
            try:
                air.boards[0].boot("__main__")
            except PowerCut:
                pass


main()
