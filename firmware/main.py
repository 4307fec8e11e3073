"""Shadowfix's program for a kit of ESP32 boards. Copy it to each board as main.py.

Time is cut into frames, which go round Wi-Fi channels 1, 6 and 11. In each frame
every board broadcasts once, in the order of their ids, and reports how strongly
it heard the others in the frame before. Every board prints all the reports that
it hears, so any one can be plugged into the computer.

No board leads. Each packet carries its sender's clock, and a board follows any
clock that is ahead of its own, as stations of an ad hoc Wi-Fi network do. One
that restarts begins at zero, so it joins the rest and never moves them.

It needs MicroPython 1.21 or later, and has not been tried on a real board.
"""

import binascii
import random
import select
import struct
import sys

import espnow
import machine
import network
import utime

CHANNELS = (1, 6, 11)
FRAME_MS = 120
GUARD_MS = 10  # at each end of a frame, for changing channel
SLACK_MS = 2  # by which a clock must be ahead to be followed
FORGET_FRAMES = 25  # of silence, after which a board loses its turn
ORDER_FRAMES = 8  # in which an order is repeated, as packets get lost
BLINK_FRAMES = 84
MOST_HEARD = 60  # entries that fit a packet

# A packet is MAGIC, HEADER and a body. An id is the last three bytes of a MAC address.
MAGIC = b"SF"
HEADER = ">BBIB"  # kind and flags, kit number, frame, ms into the frame
BODY = 9
REPORT = 0  # body: an id and its RSSI in -dBm, for each board heard
PING = 1  # a turn with no report
CALL = 2  # the clock alone, sent on another channel than the frame's
BLINK = 3  # body: the ids that are to blink
NUMBER = 4  # body: a kit number, and the ids that are to take it
KIND = 0x0F
BLINKING = 0x40
PLUGGED = 0x80  # marks, in print, the printing board's own report

EVERYONE = b"\xff" * 6
NUMBER_FILE = "kit-number"
LED_PINS = {"ESP32C3": 8, "ESP32C6": 8, "ESP32S2": 15, "ESP32S3": 48}  # 2 on the rest


def light(on: bool) -> None:
    """Switch the board's LED, whether it is a plain one or a WS2812."""
    chip = sys.implementation._machine.replace("-", "")
    pin = machine.Pin(([n for name, n in LED_PINS.items() if name in chip] + [2])[0], machine.Pin.OUT)
    machine.bitstream(pin, 0, (400, 850, 800, 450), b"\x40\x40\x40" if on else b"\0\0\0")
    utime.sleep_us(300)
    pin.value(on)


def stored_number() -> int:
    try:
        with open(NUMBER_FILE) as file:
            return int(file.read()) & 0xFF
    except (OSError, ValueError):
        return 0


def show(sender: bytes, report: bytes) -> None:
    """Print a report in base 64, which a port at 115200 baud has just room for."""
    line = sender + report
    line += struct.pack(">H", binascii.crc32(line) & 0xFFFF)
    print("SFK1 " + binascii.b2a_base64(line).decode(), end="")


class Board:
    def __init__(self) -> None:
        self.wlan = network.WLAN(network.STA_IF)
        self.wlan.active(True)
        self.wlan.config(pm=self.wlan.PM_NONE)  # a dozing radio misses packets
        self.radio = espnow.ESPNow()
        self.radio.active(False)  # forgets the peers of an earlier run
        self.radio.config(rxbuf=4096)
        self.radio.active(True)
        self.radio.add_peer(EVERYONE)
        self.port = select.poll()
        self.port.register(sys.stdin, select.POLLIN)
        self.typed = b""

        self.id: bytes = self.wlan.config("mac")[3:]
        self.kit = stored_number()
        self.last_heard: dict[bytes, int] = {}  # the frame, by id
        self.heard: dict[bytes, int] = {}  # RSSI in this frame, by id
        self.order = (BLINK, b"")
        self.repeats = self.blinks = self.frame = 0
        self.begin(0, utime.ticks_ms())

    def begin(self, frame: int, began: int) -> None:
        """Go to a frame that began at the given tick."""
        self.before = self.heard if frame == self.frame + 1 else {}
        self.frame, self.began, self.heard = frame, began, {}
        self.last_heard = {board: at for board, at in self.last_heard.items() if frame - at < FORGET_FRAMES}
        self.count = len(self.last_heard) + 1
        self.rank = sum(1 for board in self.last_heard if board < self.id)
        # Any moment in the first half of its share, so that it does not meet the same board of another kit each time.
        shared = FRAME_MS - 2 * GUARD_MS
        self.turn = GUARD_MS + (self.rank * shared + random.randrange(shared // 2)) // self.count
        self.spoken = False
        self.tune(frame)
        if self.blinks:
            self.blinks -= 1
            light(self.blinks & 2 != 0)

    def tune(self, frame: int) -> None:
        self.wlan.config(channel=CHANNELS[frame % len(CHANNELS)])

    def elapsed(self) -> int:
        ms: int = utime.ticks_diff(utime.ticks_ms(), self.began)
        return ms

    def step(self) -> None:
        """Do whatever is due, without waiting."""
        for _ in range(4):  # so that a flood cannot hold up the rest
            mac, packet = self.radio.irecv(0)
            if mac is None:
                break
            if len(packet) >= BODY and packet[:2] == MAGIC and packet[3] == self.kit:
                self.take(mac[3:], bytes(packet), self.radio.peers_table[mac][0])
        frames, ms = divmod(self.elapsed(), FRAME_MS)
        if frames:
            self.begin(self.frame + frames, utime.ticks_add(self.began, frames * FRAME_MS))
        elif not self.spoken and self.turn <= ms:
            self.speak()
        elif self.port.poll(0):
            self.read_port()

    def take(self, sender: bytes, packet: bytes, rssi: int) -> None:
        flags, _, frame, ms = struct.unpack_from(HEADER, packet, len(MAGIC))
        if (frame - self.frame) * FRAME_MS + ms - self.elapsed() > SLACK_MS:
            self.began = utime.ticks_add(utime.ticks_ms(), -ms)
            if frame != self.frame:
                self.begin(frame, self.began)
        kind = flags & KIND
        if kind in (BLINK, NUMBER):
            self.obey(kind, packet[BODY:])
        # Only a packet of this frame is known to have come on this frame's channel.
        elif kind != CALL and frame == self.frame and len(self.heard) < MOST_HEARD:
            self.last_heard[sender], self.heard[sender] = frame, rssi
        if kind == REPORT and 0 <= self.frame - frame <= 1:
            show(sender, packet[len(MAGIC) :])

    def send(self, flags: int, body: bytes) -> bytes:
        header = struct.pack(HEADER, flags, self.kit, self.frame, min(self.elapsed(), 255))
        try:
            self.radio.send(EVERYONE, MAGIC + header + body)
        except OSError:
            pass  # the air is busy, and the packet counts as lost
        return header + body

    def speak(self) -> None:
        self.spoken = True
        # The reports of more than twelve boards would not fit the serial port in every frame.
        every = 1 if self.count <= 12 else 2 if self.count <= 16 else 4
        if (self.frame + self.rank) % every:
            self.send(PING, b"")
        else:
            body = b"".join([board + bytes((min(max(-rssi, 0), 255),)) for board, rssi in self.before.items()])
            report = self.send(REPORT | (BLINKING if self.blinks else 0), body)
            show(self.id, bytes((report[0] | PLUGGED,)) + report[1:])
        if self.frame % self.count == self.rank:
            # Boards that hop out of step with these may never share a channel with them.
            self.tune(self.frame + random.randint(1, 2))
            self.send(CALL, b"")
            self.tune(self.frame)
        if self.repeats:
            self.send(*self.order)
            self.repeats -= 1
            if not self.repeats:
                self.obey(*self.order)  # last, since a new number would cut it off from the rest

    def read_port(self) -> None:
        """Take the computer's lines: "SFK1 blink IDS" and "SFK1 number NIDS", in hex."""
        while self.port.poll(0):
            letter = sys.stdin.buffer.read(1)
            if letter not in b"\r\n":
                self.typed = self.typed[-500:] + letter
                continue
            words, self.typed = self.typed.split(), b""
            try:
                if words[-3] == b"SFK1":
                    self.order = ({b"blink": BLINK, b"number": NUMBER}[words[-2]], binascii.unhexlify(words[-1])[:240])
                    self.repeats = ORDER_FRAMES
            except (IndexError, KeyError, ValueError):
                pass  # noise on the line

    def obey(self, kind: int, body: bytes) -> None:
        named = any(body[i : i + 3] == self.id for i in range(1 if kind == NUMBER else 0, len(body), 3))
        if kind == BLINK:
            # One board at a time blinks, so that there is no doubt which is meant.
            self.blinks = BLINK_FRAMES if named else min(self.blinks, 1)
        elif named and body[0] != self.kit:
            self.kit, self.last_heard, self.heard, self.before = body[0], {}, {}, {}
            with open(NUMBER_FILE, "w") as file:
                file.write(str(self.kit))


def main() -> None:
    try:
        board = Board()
        while True:
            board.step()
            utime.sleep_ms(1)
    except Exception as error:  # but not Ctrl+C, by which mpremote gets at the board
        print("SFK1 fault", repr(error))
        utime.sleep_ms(1000)
        machine.reset()


if __name__ == "__main__":
    main()
