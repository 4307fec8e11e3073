package lines

import "bytes"

// binaryKinds are the files that people bring in place of a log, by the bytes
// that they have at some place. Several start with a line of text.
var binaryKinds = []struct {
	at          int
	magic, kind string
}{
	{0, "MATLAB 5.0 MAT-file", "a binary MATLAB file"},
	{0, "MATLAB 7.3 MAT-file", "a binary MATLAB file"},
	{0, "Octave-1-", "a binary Octave file"},
	{0, "\x89HDF\r\n", "a binary HDF5 file"},
	{0, "\x93NUMPY", "a binary NumPy file"},
	{0, "\x80\x04\x95", "a binary Python pickle"},
	{0, "\x80\x05\x95", "a binary Python pickle"},
	{0, "PAR1\x15", "a binary Parquet file"},
	{0, "ARROW1\x00", "a binary Arrow file"},
	{0, "SQLite format 3\x00", "a binary SQLite database"},
	{0, "#ROSBAG V", "a binary ROS bag"},
	{0, "\x89MCAP", "a binary MCAP file"},
	{0, "\x02P", "a binary C3D file"},
	{0, "\xd4\xc3\xb2\xa1", "a binary packet capture"},
	{0, "\xa1\xb2\xc3\xd4", "a binary packet capture"},
	{0, "\x4d\x3c\xb2\xa1", "a binary packet capture"},
	{8, "\x4d\x3c\x2b\x1a", "a binary packet capture"},
	{0, "%PDF-", "a PDF document"},
	{0, "\x89PNG", "a PNG picture"},
	{0, "\xff\xd8\xff", "a JPEG picture"},
	{257, "ustar", "a tar archive"},
	{0, "7z\xbc\xaf", "a 7z archive"},
	{0, "Rar!\x1a", "a RAR archive"},
	{0, "\xfd7zXZ", "an xz archive"},
	{4, "1AY&SY", "a bzip2 archive"},
	{0, "\x28\xb5\x2f\xfd", "a Zstandard archive"},
}

// binaryKind names the file that starts so, or returns "".
func binaryKind(start []byte) string {
	for _, b := range binaryKinds {
		if len(start) > b.at && bytes.HasPrefix(start[b.at:], []byte(b.magic)) {
			return b.kind
		}
	}
	if bytes.HasPrefix(start, []byte("PK\x03\x04")) && bytes.Contains(start[:min(len(start), 128)], []byte(".npy")) {
		return "a binary NumPy file"
	}
	return ""
}

// binary allows a few control characters, as a log from a serial port has them.
// They are a tenth of packed data.
func binary(start []byte) bool {
	control := 0
	for _, c := range start {
		if c < '\t' || c > '\r' && c < ' ' && c != '\x1b' {
			control++
		}
	}
	return control > 8 && control*24 > len(start)
}
