package serial

import (
	"encoding/base64"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"hash/crc32"
	"strings"

	"shadowfix/site"
)

// The lines of a kit's board, as firmware/main.py prints them.
const (
	kitPrefix   = "SFK1 "
	faultPrefix = kitPrefix + "fault "
	boardPrefix = "esp-"

	frameSeconds = 0.12
	idLength     = 3
	// headLength covers the id, the flags, the kit's number, the frame and the ms into it.
	headLength  = idLength + 1 + 1 + 4 + 1
	entryLength = idLength + 1
	checkLength = 2

	blinkingFlag = 0x40
	pluggedFlag  = 0x80
)

// channelsMHz are Wi-Fi channels 1, 6 and 11, which the frames go round.
var channelsMHz = [...]float64{2412, 2437, 2462}

// report is what one board heard in one frame.
type report struct {
	board             string
	number            int
	plugged, blinking bool
	// sent is on the kit's clock, as are the readings' times.
	sent  float64
	heard []site.Reading
}

// parseReport reads what follows kitPrefix.
func parseReport(text []byte) (report, error) {
	b, err := base64.StdEncoding.AppendDecode(nil, text)
	end := len(b) - checkLength
	if err != nil || end < headLength || (end-headLength)%entryLength != 0 || binary.BigEndian.Uint16(b[end:]) != uint16(crc32.ChecksumIEEE(b[:end])) {
		return report{}, errors.New("a board's report was damaged on the way")
	}
	flags, frame := b[idLength], float64(binary.BigEndian.Uint32(b[idLength+2:]))
	r := report{
		board: boardID(b), number: int(b[idLength+1]), plugged: flags&pluggedFlag != 0, blinking: flags&blinkingFlag != 0,
		sent: frame*frameSeconds + float64(b[headLength-1])/1000,
	}
	// The report is of the frame before, and its readings get the middle of that.
	mhz := channelsMHz[(int64(frame)+2)%3]
	for entry := b[headLength:end]; len(entry) > 0; entry = entry[entryLength:] {
		reading := site.NewReading((frame-0.5)*frameSeconds, boardID(entry), r.board)
		reading.RSSI, reading.FreqMHz = -float64(entry[idLength]), mhz
		r.heard = append(r.heard, reading)
	}
	return r, nil
}

// boardID returns the node id for the last three bytes of a MAC address.
func boardID(b []byte) string { return boardPrefix + hex.EncodeToString(b[:idLength]) }

// BoardID returns a board's node id, given that or its six hex digits in any case.
func BoardID(text string) (id string, ok bool) {
	b, err := hex.DecodeString(strings.TrimPrefix(strings.ToLower(strings.TrimSpace(text)), boardPrefix))
	if err != nil || len(b) != idLength {
		return "", false
	}
	return boardID(b), true
}
