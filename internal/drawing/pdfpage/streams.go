package pdfpage

import (
	"bytes"
	"compress/flate"
	"encoding/ascii85"
	"encoding/binary"
	"errors"
	"hash/adler32"
	"io"
	"regexp"
)

// mostUnpacked bounds the bytes of streams that are checked, and with that the time.
const mostUnpacked = 128 << 20

var (
	streamStart = regexp.MustCompile(`>>\s*stream\r?\n`)
	deflated    = regexp.MustCompile(`/Filter\s*(?:\[\s*(/ASCII85Decode\s*)?)?/FlateDecode`)
)

// hasDamagedStream reports whether a compressed stream fails to unpack, or fails
// its checksum. PDFium draws such a stream as far as it can and reports nothing,
// which gives a plan that lacks some of its walls.
func hasDamagedStream(pdf []byte) bool {
	if bytes.Contains(pdf, []byte("/Encrypt")) {
		return false // only PDFium can decrypt its streams
	}
	for left := int64(mostUnpacked); left > 0; {
		at := streamStart.FindIndex(pdf)
		if at == nil {
			break
		}
		dictionary := pdf[max(bytes.LastIndex(pdf[:at[0]], []byte(" obj")), 0):at[0]]
		data, rest, _ := bytes.Cut(pdf[at[1]:], []byte("endstream"))
		pdf = rest
		// An attached file may have streams of its own, and is no part of a page.
		filter := deflated.FindSubmatch(dictionary)
		if filter == nil || bytes.Contains(dictionary, []byte("/EmbeddedFile")) {
			continue
		}
		if filter[1] != nil {
			text, _, _ := bytes.Cut(data, []byte("~"))
			data, _ = io.ReadAll(ascii85.NewDecoder(bytes.NewReader(text))) // what is cut short fails below
		}
		size, sound := unpack(data, left)
		if !sound {
			return true
		}
		left -= size
	}
	return false
}

// unpack reads up to limit bytes of a zlib stream. It allows what careless
// writers leave: no data, no last block after a flush, and no checksum.
func unpack(data []byte, limit int64) (size int64, sound bool) {
	const header = 2
	trimmed := bytes.TrimRight(data, "\r\n")
	if len(trimmed) <= header {
		return 0, true
	}
	in, sum := bytes.NewReader(data[header:]), adler32.New()
	size, err := io.CopyN(sum, flate.NewReader(in), limit)
	if !errors.Is(err, io.EOF) {
		return size, err == nil || bytes.HasSuffix(trimmed, []byte("\x00\x00\xff\xff"))
	}
	var stated uint32
	return size, binary.Read(in, binary.BigEndian, &stated) != nil || stated == 0 || stated == sum.Sum32()
}
