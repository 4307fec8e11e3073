package store

import (
	"bytes"
	"cmp"
	"database/sql"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/klauspost/compress/zlib"

	"shadowfix/site"
)

// blockReadings is the most readings in a block. A row for each reading would
// be several times larger and slower.
const blockReadings = 16384

// The columns of a block, in the order of the table.
const (
	colT = iota
	colLink
	colRSSI
	colPhase
	colFreq
	colChannel
	colDoppler
	columns
)

// row is one reading with its link numbered.
type row [columns]float64

func rowOf(r site.Reading, link int) row {
	channel := site.Unknown
	if r.Channel != 0 {
		channel = float64(r.Channel)
	}
	return row{r.T, float64(link), r.RSSI, r.Phase, r.FreqMHz, channel, r.Doppler}
}

func (w *row) reading(links []site.Link) site.Reading {
	link := links[int(w[colLink])]
	r := site.Reading{T: w[colT], Tx: link.Tx, Rx: link.Rx, RSSI: w[colRSSI], Phase: w[colPhase], FreqMHz: w[colFreq], Doppler: w[colDoppler]}
	if site.Known(w[colChannel]) {
		r.Channel = int(w[colChannel])
	}
	return r
}

func byTime(a, b row) int { return cmp.Compare(a[colT], b[colT]) }

// block is rows as the table holds them.
type block struct {
	span          site.Span
	count, phases int
	columns       [columns][]byte
}

// codec packs and unpacks blocks, keeping its buffers between them.
type codec struct {
	raw      []byte
	deflater *zlib.Writer
	inflater io.ReadCloser
}

// pack sorts rows by time and compresses them.
func (c *codec) pack(rows []row) block {
	if !slices.IsSortedFunc(rows, byTime) {
		slices.SortStableFunc(rows, byTime)
	}
	if c.deflater == nil {
		c.deflater, _ = zlib.NewWriterLevel(nil, 2) // the level is valid
	}
	b := block{span: site.Span{From: rows[0][colT], To: rows[len(rows)-1][colT]}, count: len(rows)}
	for column := range columns {
		known := 0
		c.raw = c.raw[:0]
		for i := range rows {
			v := rows[i][column]
			if !math.IsNaN(v) {
				known++
			}
			c.raw = binary.LittleEndian.AppendUint64(c.raw, math.Float64bits(v))
		}
		if column == colPhase {
			b.phases = known
		}
		if known > 0 {
			var packed bytes.Buffer
			c.deflater.Reset(&packed)
			_, _ = c.deflater.Write(c.raw) // a Buffer never fails
			_ = c.deflater.Close()
			b.columns[column] = packed.Bytes()
		}
	}
	return b
}

// unpack returns a block's rows, in dst's memory if it has room. zlib's
// checksum and the tests here keep damage from passing as readings.
func (c *codec) unpack(dst []row, b block, links int) ([]row, error) {
	if b.count < 1 || b.count > blockReadings {
		return nil, fmt.Errorf("it claims %d readings", b.count)
	}
	dst = slices.Grow(dst[:0], b.count)[:b.count]
	for column, packed := range b.columns {
		if packed == nil {
			for i := range dst {
				dst[i][column] = site.Unknown
			}
			continue
		}
		if err := c.inflate(packed, 8*b.count); err != nil {
			return nil, err
		}
		for i := range dst {
			dst[i][column] = math.Float64frombits(binary.LittleEndian.Uint64(c.raw[8*i:]))
		}
	}
	before := b.span.From
	for i := range dst {
		t, link := dst[i][colT], dst[i][colLink]
		if !(t >= before && t <= b.span.To && link >= 0 && link < float64(links)) {
			return nil, errors.New("its times or links are out of range")
		}
		before = t
	}
	return dst, nil
}

func (c *codec) inflate(packed []byte, size int) (err error) {
	if resetter, ok := c.inflater.(zlib.Resetter); ok {
		err = resetter.Reset(bytes.NewReader(packed), nil)
	} else {
		c.inflater, err = zlib.NewReader(bytes.NewReader(packed))
	}
	if err != nil {
		c.inflater = nil
		return err
	}
	c.raw = slices.Grow(c.raw[:0], size+1)[:size+1]
	if _, err := io.ReadFull(c.inflater, c.raw[:size]); err != nil {
		return err
	}
	// Reading on to the end is what checks the checksum.
	if _, err := io.ReadFull(c.inflater, c.raw[size:]); !errors.Is(err, io.EOF) {
		return cmp.Or(err, errors.New("a column is too long"))
	}
	return nil
}

// insertBlock adds a block, under a new id unless one is given.
func insertBlock(tx *sql.Tx, recording RecordingID, id sql.NullInt64, b block) error {
	c := b.columns
	_, err := tx.Exec("INSERT INTO block VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
		id, recording, b.span.From, b.span.To, b.count, b.phases, c[0], c[1], c[2], c[3], c[4], c[5], c[6])
	return err
}

// blockRef is where a block is, in the table and in time.
type blockRef struct {
	id int64
	site.Span
}

// blocksIn lists the blocks that reach into a span, by their first time.
func blocksIn(q querier, id RecordingID, span site.Span) ([]blockRef, error) {
	return query(q, func(rows *sql.Rows) (b blockRef, err error) {
		err = rows.Scan(&b.id, &b.From, &b.To)
		return b, err
	}, "SELECT id, t0, t1 FROM block WHERE recording = ? AND t0 <= ? AND t1 >= ? ORDER BY t0, id", id, span.To, span.From)
}

// load reads and unpacks a block.
func (c *codec) load(dst []row, q querier, ref blockRef, links int) ([]row, error) {
	found, err := query(q, func(rows *sql.Rows) (b block, err error) {
		c := &b.columns
		err = rows.Scan(&b.span.From, &b.span.To, &b.count, &c[0], &c[1], &c[2], &c[3], &c[4], &c[5], &c[6])
		return b, err
	}, "SELECT t0, t1, count, t, link, rssi, phase, freq_mhz, channel, doppler_hz FROM block WHERE id = ?", ref.id)
	if err != nil {
		return nil, err
	}
	if len(found) == 0 {
		return nil, errors.New("the recording was trimmed or deleted while it was being read")
	}
	if dst, err = c.unpack(dst, found[0], links); err != nil {
		return nil, fmt.Errorf("%w: the readings from %s to %s s cannot be read (%w)", ErrDamaged, site.Clock{}.Format(ref.From), site.Clock{}.Format(ref.To), err)
	}
	return dst, nil
}
