package logfile

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/unicode"

	"shadowfix/internal/testkit/expect"
	"shadowfix/readers/logfile/internal/lines"
	"shadowfix/site"
)

const (
	header = "t,tx,rx,rssi,phase,freq_mhz\n"
	rows   = "0.5,Café,1,-61.5,1.234,2405\n1234.25,b,2,-62,,865.7\n"
	clean  = header + rows
)

func cleanReadings() []site.Reading {
	return []site.Reading{
		{T: 0.5, Tx: "Café", Rx: "1", RSSI: -61.5, Phase: 1.234, FreqMHz: 2405, Doppler: site.Unknown},
		{T: 1234.25, Tx: "b", Rx: "2", RSSI: -62, Phase: site.Unknown, FreqMHz: 865.7, Doppler: site.Unknown},
	}
}

func edit(text string, pairs ...string) string { return strings.NewReplacer(pairs...).Replace(text) }

func packed(text string) string {
	var b bytes.Buffer
	w, _ := gzip.NewWriterLevel(&b, gzip.BestSpeed)
	_, _ = io.WriteString(w, text)
	w.Close()
	return b.String()
}

func utf16(text string, order unicode.Endianness, mark unicode.BOMPolicy) string {
	text, _ = unicode.UTF16(order, mark).NewEncoder().String(text)
	return text
}

func TestFilesAsPeopleSaveThemGiveTheCleanResult(t *testing.T) {
	for name, text := range map[string]string{
		"clean":                 clean,
		"gzip":                  packed(clean),
		"CR LF":                 edit(clean, "\n", "\r\n"),
		"CR":                    edit(clean, "\n", "\r"),
		"no last line end":      strings.TrimSpace(clean),
		"byte-order mark":       "\ufeff" + clean,
		"UTF-16":                utf16(clean, unicode.LittleEndian, unicode.UseBOM),
		"UTF-16 without a mark": utf16(clean, unicode.BigEndian, unicode.IgnoreBOM),
		"Windows-1252":          edit(clean, "é", "\xe9"),
		"separate accents":      edit(clean, "é", "e\u0301"),
		"colours and NULs":      edit(clean, ",b,", ",\x1b[1mb\x1b[0m\x00,"),
		"tabs":                  edit(clean, ",", "\t"),
		"bars":                  edit(clean, ",", "|"),
		"spaces":                edit(clean, ",,", "  NaN ", ",", "  "),
		"spaces round cells":    edit(clean, ",", " , "),
		"quotes":                `"` + strings.TrimSuffix(edit(clean, ",", `", "`, "\n", "\"\n\""), `"`),
		"decimal commas":        edit(clean, ",", ";", ".", ","),
		"commas over semicolon": header + edit(rows, ",", ";", ".", ","),
		"quoted decimal commas": edit(clean, "0.5", `"0,5"`, "-61.5", `"-61,5"`, "1.234", `"1,234"`),
		"thousands commas":      edit(clean, "2405", `"2,405"`, "1234.25", `"1,234.25"`),
		"thousands points":      edit(clean, "2405", "2.405", "1234.25", "1.234,25", ",", ";", ".", ","),
		"thousands spaces":      edit(clean, "2405", "2\u00a0405", "1234.25", "1\u202f234,25", ",", ";", ".", ","),
		"exponents":             edit(clean, "-61.5", "-6.15E+01", ",2,", ",2.00E+00,"),
		"whole ids with .0":     edit(clean, ",1,", ",1.0,"),
		"minus signs":           edit(clean, "-61.5", "−61.5", "-62", "(62)"),
		"trailing minus":        edit(clean, "-62", "62-"),
		"full-width digits":     edit(clean, "0.5", "０．５"),
		"units in cells":        edit(clean, "-62", "-62 dBm", "2405", "2.405GHz", "0.5", "500 ms"),
		"units in headings":     "Time (ms),TX,RX,RSSI [dBm],phase_rad,Frequency kHz\n" + edit(rows, "0.5", "500", "1234.25", "1234250", "2405", "2405000", "865.7", "865700"),
		"row of units":          header + "ms,,,[dBm],rad,-\n" + edit(rows, "0.5", "500", "1234.25", "1234250"),
		"row of dashes":         header + "-,,,-,-,-\n" + rows,
		"title":                 "Time and RSSI of the walk,,,,,\n,,,,,\nsep=,\nLink,,,Signal,,\n" + clean,
		"comments":              "# t is the time, rssi the signal\n" + header + "# it's \"on\n" + rows + "// done\n",
		"commented header":      "# " + clean,
		"header in one cell":    `"// t, tx, rx, rssi, phase, freq_mhz";;;;;` + "\n" + edit(rows, ",", ";"),
		"wrapped ids":           edit(clean, ",b,", ",b’b’,", ",1,", `,="1",`, ",2,", ",２,"),
		"code fence":            "```csv\n" + clean + "```\n",
		"empty rows":            edit(clean, "\n", "\n\n  \n,,,,,\n"),
		"total":                 clean + "Total,,,-123.5,1.234,3270.7\n",
		"header twice":          edit(clean, "2405\n", "2405\n"+header),
		"trailing separators":   header + edit(rows, "\n", ",\n"),
		"further columns":       "#,reader,time," + header + "1,x,noon," + edit(rows, "2405\n", "2405\n2,y,\"two\nlines\","),
		"columns reversed":      "freq_mhz,phase,rssi,rx,tx,t\n2405,1.234,-61.5,1,Café,0.5\n865.7,NA,-62,2,b,1234.25\n",
	} {
		t.Run(name, func(t *testing.T) {
			got, summary, err := readAll(save(t, "walk.csv", text), Options{})
			expect.NoError(t, err)
			same(t, got, cleanReadings())
			same(t, summary.Warnings, nil)
		})
	}
}

func TestBadFilesAreRefusedWithThePlaceAndCause(t *testing.T) {
	for because, text := range map[string]string{
		`walk.csv line 2: phase "n/a" is not a number`: edit(clean, "1.234", "n/a"),
		`line 3: rssi "about -62" is not a number`:     edit(clean, "-62", "about -62"),
		`line 3: rssi "-Inf" is not a number`:          edit(clean, "-62", "-Inf"),
		`line 2: t "#N/A" is neither seconds nor`:      edit(clean, "0.5", "#N/A"),
		`line 2: t "NaN" is neither`:                   edit(clean, "0.5", "NaN"),
		`line 1: t "#DIV/0!"`:                          "#DIV/0!,b827eb000001,e78f13000001,-70\n1,b827eb000001,e78f13000001,-70\n",
		`rx "nan" stands for a missing value`:          edit(clean, ",2,", ",nan,"),
		"line 2: t is empty":                           edit(clean, "0.5", ""),
		"line 3: tx is empty":                          edit(clean, ",b,", ",,"),
		"rounded by a spreadsheet":                     edit(clean, ",b,", ",3.00834E+23,"),
		"limit of 256 bytes":                           edit(clean, ",b,", ","+strings.Repeat("b", 300)+","),
		"has no column rx":                             edit(clean, "rx", "other"),
		`two columns headed "rssi"`:                    edit(clean, "phase", "RSSI"),
		"line 2: it has 7 cells and the header has 6":  edit(clean, "-61.5", "-61,5"),
		"line 3: a quotation mark opens":               edit(clean, ",b,", `,"b,`),
		`t "1,234" could be 1.234 or 1234`:             edit(clean, "1234.25", `"1,234"`),
		`phase "270" is out of range for rad`:          edit(clean, "1.234", "270"),
		`rssi "-6200" is out of range for dBm`:         edit(clean, "-62", "-6200"),
		`freq_mhz "865700" is out of range for MHz`:    edit(clean, "865.7", "865700"),
		`t "1700000000000" is out of range for s`:      edit(clean, "0.5", "1700000000000"),
		"radians, degrees or 4096ths":                  edit(clean, "phase", "Phase angle"),
		`heading "phase (turns)" is not one of`:        edit(clean, "phase", "phase (turns)"),
		"use seconds or dates throughout":              edit(clean, "1234.25", "2024-03-01T10:00:00Z"),
		"or 2 January 2024; say":                       edit(clean, "0.5", "01/02/2024 10:00:00"),
		"walk.csv holds no readings":                   header,
		"walk.csv is empty":                            "\n",
		"damaged or cut short":                         packed(clean)[:60],
		"line 4 is longer than the limit":              clean + strings.Repeat("x", lines.MaxLine+1),
		"is an xls workbook":                           "\xd0\xcf\x11\xe0....",
		"cannot be read as an xlsx workbook":           "PK\x03\x04....",
	} {
		_, _, err := readAll(save(t, "walk.csv", text), Options{})
		refused(t, err, because)
	}
}

func TestAFileThatUnpacksWithoutEndIsRefused(t *testing.T) {
	member := packed(strings.Repeat("#"+strings.Repeat(" ", 1<<16)+"\n", 64))
	_, _, err := readAll(save(t, "walk.csv.gz", packed(clean)+strings.Repeat(member, 200)), Options{})
	refused(t, err, "200 times its size")
}

func TestALastLineCutShortIsLeftOutWithAWarning(t *testing.T) {
	got, summary, err := readAll(save(t, "walk.csv", clean+"1235,b,2,-6"), Options{})
	expect.NoError(t, err)
	same(t, got, cleanReadings())
	refused(t, errors.New(strings.Join(summary.Warnings, "")), "line 4 was left out")
}

func TestSerialDatesAreNotTakenForSecondsInSilence(t *testing.T) {
	_, summary, err := readAll(save(t, "walk.csv", header+"45352.41,a,b,-60,,\n45354.42,a,b,-60,,\n"), Options{})
	expect.NoError(t, err)
	refused(t, errors.New(strings.Join(summary.Warnings, "")), "give t the unit days")
}

func TestExchangeFilesWithoutAHeaderOrWithAChannelOfTheirOwn(t *testing.T) {
	got, _, err := readAll(save(t, "walk.csv", rows), Options{Format: "exchange"})
	expect.NoError(t, err)
	same(t, got, cleanReadings())
	got, summary, err := readAll(save(t, "walk.csv", edit(header, "\n", ",channel\n")+edit(rows, "\n", ",north\n")), Options{})
	expect.NoError(t, err)
	same(t, got, cleanReadings())
	same(t, len(summary.Warnings), 1)
}

func TestTimesInEverySpelling(t *testing.T) {
	want := site.Seconds(time.Date(2024, 3, 1, 14, 0, 1, 0, time.UTC))
	for text, o := range map[string]Options{
		"2024-03-01T14:00:01Z": {}, "2024-03-01 19:30:01+05:30": {}, "2024-03-01T09:00:01,000-0500": {},
		"20240301T140001Z": {}, "2024/03/01 14:00:01 UTC": {}, "1.3.2024 14.00.01": {}, "1 Mar 2024 14:00:01": {},
		"March 1, 2024 2:00:01 PM": {}, "01-mar-24 14:00:01": {}, "1709301601": {},
		"3/1/2024 14:00:01":   {Dates: "mdy"},
		"01/03/2024 14:00:01": {Dates: "dmy"},
		"2024-03-01 16:00:01": {Zone: "+02:00"},
		"1709301601000000":    {Units: map[string]string{"t": "µs"}},
		"45352.583344907":     {Units: map[string]string{"t": "days"}},
	} {
		got, _, err := readAll(save(t, "walk.csv", header+`"`+text+`",a,b,-60,,`+"\n"), o)
		if err != nil || got[0].T != want {
			t.Errorf("%s gave %v, %v", text, got, err)
		}
	}
	got, _, err := readAll(save(t, "walk.csv", header+"23:59:59.5,a,b,-60,,\n00:00:01,a,b,-60,,\n"), Options{})
	expect.NoError(t, err)
	same(t, got[1].T-got[0].T, 1.5)

	got, summary, err := readAll(save(t, "walk.csv", header+"01/03/2024 14:00:01,a,b,-60,,\n13/03/2024 14:00:01,a,b,-60,,\n"), Options{})
	expect.NoError(t, err)
	same(t, got[0].T, want)
	refused(t, errors.New(strings.Join(summary.Warnings, "")), "taken as UTC")
}

func TestADateIsReadInItsOrderOrAskedAbout(t *testing.T) {
	const asked, guessed = "", "years have two digits"
	for _, c := range []struct{ dates, order, want, warning string }{
		{"25-03-14", "", "2014-03-25", guessed},
		{"14/03/25", "", "2025-03-14", guessed},
		{"03/03/25", "", "2025-03-03", guessed},
		{"03/14/25 03/14/25", "ymd", "none", ""},
		{"13/03/2025 03/14/2025", "", "none", ""},
		{"01/03/25 02/03/25", "", asked, ""},
		{"25-03-14", "ymd", "2025-03-14", ""},
		{"25-03-14", "dmy", "2014-03-25", ""},
		{"14/03/2025", "ymd", "2025-03-14", ""},
		{"2025/03/04", "mdy", "2025-03-04", ""},
		{"3/14/25", "", "2025-03-14", ""},
		{"03/14/25", "", "2025-03-14", ""},
		{"70-01-02", "", "1970-01-02", ""},
		{"Mar-14-25", "", "2025-03-14", ""},
		{"03.04.2025 03.14.2025", "", "2025-03-04", ""},
		{"25-03-14 25-03-15", "", "2025-03-14", guessed},
		{"25.03.14 25.03.15", "", "2025-03-14", guessed},
		{"14/03/25 15/03/25", "", "2025-03-14", guessed},
		{"14.03.25", "", "2025-03-14", guessed},
		{"14-Mar-25", "", "2025-03-14", guessed},
	} {
		for header, row := range map[string]string{"time": "%s 09:40:00", "date,time": "%s,09:40:00", "timestamp,clock": "%s,09:40:00"} {
			text := header + ",tx,rx,rssi\n"
			for date := range strings.FieldsSeq(c.dates) {
				text += fmt.Sprintf(row, date) + ",a,b,-50\n"
			}
			t.Run(text+c.order, func(t *testing.T) {
				got, s, err := readAll(save(t, "walk.csv", text), Options{Dates: c.order})
				switch c.want {
				case asked:
					asks(t, err, "--dates dmy|mdy|ymd")
				case "none":
					refused(t, err, "such as 2024-03-01")
				default:
					expect.NoError(t, err)
					same(t, s.Clock.Format(got[0].T), c.want+"T09:40:00Z")
					same(t, strings.Contains(strings.Join(s.Warnings, ""), guessed), c.warning != "")
				}
			})
		}
	}
	got, s, err := readAll(save(t, "walk.csv", "Day,Month,Year,Time,tx,rx,rssi\n14,3,25,09:40:00,a,b,-50\n"), Options{})
	expect.NoError(t, err)
	same(t, s.Clock.Format(got[0].T), "2025-03-14T09:40:00Z")
}

func TestTheHourThatComesTwiceIsKeptApart(t *testing.T) {
	text := "t,tx,rx,rssi\n"
	for clock := range strings.FieldsSeq("01:59:00 02:00:00 02:59:00 02:00:00 02:59:00 03:00:00") {
		text += "2025-10-26 " + clock + ",a,b,-50\n"
	}
	path, o := save(t, "night.csv", text), Options{Zone: "Europe/Rome"}
	same(t, edit(readingsIn(t, path, o), " a>b -50", ""), "0; 60; 3600; 3660; 7200; 7260")
	warned(t, Look(path, o).Summary, "from line 3 its times are in the hour that comes twice")
}

func TestAnyTableCanBeMapped(t *testing.T) {
	o := Options{
		Columns:     map[string]string{"t": "when", "tx": "2", "rssi": "Level", "phase": "4", "channel": "5"},
		Units:       map[string]string{"t": "ms", "rssi": "cdBm", "phase": "deg"},
		Values:      map[string]string{"rx": "at-{file}"},
		Frequencies: []float64{902.75, 903.25},
	}
	want := []site.Reading{{T: 0.631, Tx: "a", Rx: "at-door", RSSI: -61.5, Phase: math.Pi, FreqMHz: 903.25, Doppler: site.Unknown}}
	path := save(t, "door.csv", "Survey\nWhen;Who;Level;Angle;Hop\n631;a;-6150;180;2\n")

	before := Look(path, Options{})
	refused(t, before.Problem, "no column t, tx, rx or rssi")
	same(t, before.Header, []string{"When", "Who", "Level", "Angle", "Hop"})
	same(t, before.Rows, [][]string{{"631", "a", "-6150", "180", "2"}})

	after := Look(path, o)
	expect.NoError(t, after.Problem)
	same(t, after.Readings, want)
	same(t, after.Fields[4], Field{"phase", true, []string{"rad", "deg", "4096ths"}, 3, "deg"})

	o.Columns["t"], o.Columns["rssi"] = "1", "3"
	got, _, err := readAll(save(t, "door.csv", "631,a,-6150,180,2\n"), o)
	expect.NoError(t, err)
	same(t, got, want)

	refused(t, Options{Units: map[string]string{"phase": "dBm"}}.Validate(), "its units are rad, deg, 4096ths")
	refused(t, Options{Columns: map[string]string{"power": "1"}}.Validate(), `no field "power"`)
}

func TestAntennasOfSeveralReadersStayApart(t *testing.T) {
	got, _, err := readAll(save(t, "log.csv", "timestamp,reader,antenna,rssi,epc\n1,10.0.0.1:5084,1,-60,b'aa'\n2,10.0.0.2:5084,1,-60,b'aa'\n"), Options{})
	expect.NoError(t, err)
	same(t, []string{got[0].Tx, got[0].Rx, got[1].Rx}, []string{"aa", "10.0.0.1:1", "10.0.0.2:1"})
}

func TestSllurpsPrintedReports(t *testing.T) {
	got, _, err := readAll(save(t, "sllurp.log", `2024-03-01 sllurp.verb.inventory: INFO: saw tag(s): [{'AntennaID': 2,
  'ChannelIndex': 7,
  'EPCData': {'EPC': b'aa01', 'EPCLengthBits': 16},
  'ImpinjRFPhaseAngle': 2048,
  'LastSeenTimestampUTC': 1700000000250000,
  'PeakRSSI': -50},
 {'AntennaID': (1,), 'EPC-96': 'bb02', 'ImpinjPeakRSSI': -5150, 'PeakRSSI': (-52,), 'FirstSeenTimestampUTC': (1700000001000000,)}]
`), Options{})
	expect.NoError(t, err)
	same(t, got, []site.Reading{
		{T: 1700000000.25, Tx: "aa01", Rx: "2", RSSI: -50, Phase: math.Pi, FreqMHz: site.Unknown, Doppler: site.Unknown, Channel: 7},
		{T: 1700000001, Tx: "bb02", Rx: "1", RSSI: -51.5, Phase: site.Unknown, FreqMHz: site.Unknown, Doppler: site.Unknown},
	})
}

func TestESP32LogWithBootNoiseAndAClockThatRunsOver(t *testing.T) {
	line := func(micros int64) string {
		return fmt.Sprintf("CSI_DATA,0,ac:67:b2:00:00:01,-26,11,1,7,1,1,1,0,0,0,0,-88,0,13,2,%d,0,66,0,384,1,\"[1,2,3]\"\n", micros)
	}
	got, summary, err := readAll(save(t, "esp.log", "rst:0x1 (POWERON_RESET)\n"+line(1<<32-500_000)+line(0)[:40]+"\nx 1,2,3,4,5]\n"+line(500_000)), Options{Values: map[string]string{"rx": "hall"}})
	expect.NoError(t, err)
	same(t, []float64{float64(len(got)), math.Round(got[1].T - got[0].T), got[0].RSSI, got[0].FreqMHz}, []float64{2, 1, -26, 2472})
	same(t, got[0].Rx, "hall")
	refused(t, errors.New(strings.Join(summary.Warnings, "")), "left out: 2; the first is line 3")
}

func TestAListenNodesRadiosAreAskedForWhenTheyDoNotShow(t *testing.T) {
	path := save(t, "listen.txt", strings.Repeat("-60 ", 11)+"127 500\n")
	_, _, err := readAll(path, Options{})
	refused(t, err, "how many radios")
	got, _, err := readAll(path, Options{Radios: 3})
	expect.NoError(t, err)
	last := got[len(got)-1]
	same(t, fmt.Sprintln(len(got), last.T, last.Tx, last.Rx, last.Channel), "11 0.5 3 1 2\n")
}

func TestWorkbook(t *testing.T) {
	for _, from1904 := range []bool{false, true} {
		book := excelize.NewFile()
		expect.NoError(t, book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}))
		expect.NoError(t, book.SetCellValue("Sheet1", "A1", "Notes on the walk"))
		_, err := book.NewSheet("Walk")
		expect.NoError(t, err)
		when := time.Date(2024, 3, 1, 14, 0, 1, 250e6, time.UTC)
		expect.NoError(t, book.SetSheetRow("Walk", "B3", &[]any{"Time", "EPC", "Antenna", "RSSI", "phase"}))
		expect.NoError(t, book.SetSheetRow("Walk", "B4", &[]any{when, "00AB", 1, -61.25}))
		expect.NoError(t, book.SetSheetRow("Walk", "B5", &[]any{when, "00AB", 1, "-61,5", 1.5}))
		whole, err := book.NewStyle(&excelize.Style{NumFmt: 1})
		expect.NoError(t, err)
		expect.NoError(t, book.SetCellStyle("Walk", "E4", "E4", whole))
		path := filepath.Join(t.TempDir(), "walk.xlsx")
		expect.NoError(t, book.SaveAs(path))

		got, _, err := readAll(path, Options{})
		expect.NoError(t, err)
		want := []site.Reading{site.NewReading(site.Seconds(when), "00AB", "1"), site.NewReading(site.Seconds(when), "00AB", "1")}
		want[0].RSSI, want[1].RSSI, want[1].Phase = -61.25, -61.5, 1.5
		same(t, got, want)
		_, _, err = readAll(path, Options{Sheet: "Run"})
		refused(t, err, "it has Sheet1, Walk")
	}
}

func TestNodesTruthAndOdometryGetTheSameTolerance(t *testing.T) {
	nodes, err := Nodes(save(t, "n.csv", "Room 4\nID;Type;X (cm);Y (cm);Height\n#1;Antenna.;150;12,5;1,234\n2;ｔａｇ;;;\nTotal;;150;12,5;\n"))
	expect.NoError(t, err)
	same(t, nodes, []site.Node{{ID: "#1", Kind: site.Antenna, X: 1.5, Y: 0.125, Z: 1.234}, {ID: "2", Kind: site.Tag, X: site.Unknown, Y: site.Unknown, Z: site.Unknown}})
	for because, text := range map[string]string{
		`line 2: kind "chair" is not antenna`:         "a,chair,1,2,\n",
		"line 2: it has only one of x and y":          "a,tag,1,,\n",
		`node "aabbccddeeff" is also on line 2`:       "AA:BB:CC:DD:EE:FF,radio,1,2,\naabbccddeeff,radio,1,2,\n",
		"line 4: it has 6 cells and the header has 5": "a,tag,1,2,\nb,tag,1,2,\nc,tag,1,5,2,\n",
	} {
		_, err := Nodes(save(t, "n.csv", "id,kind,x,y,z\n"+text))
		refused(t, err, because)
	}

	truth, _, err := Truth(save(t, "t.csv", "Time\tX\tY\n2\t1,5\t2\n1\t0\t0\n"))
	expect.NoError(t, err)
	same(t, truth.Rows(), []site.TruthRow{{T: 1, Target: "1"}, {T: 2, Target: "1", Point: site.Point{X: 1.5, Y: 2}}})
	_, _, err = Truth(save(t, "t.csv", "t,x,y\n1,0,0\n1,3,3\n"))
	refused(t, err, "who is who")

	steps, err := Options{}.Odometry(save(t, "o.csv", "T;Distance (mm);Turn (°)\n1;500;90\n"))
	expect.NoError(t, err)
	same(t, steps, []site.Odometry{{T: 1, Distance: 0.5, Turn: math.Pi / 2}})
}

func TestTableOfOnesOwn(t *testing.T) {
	var got []string
	columns := []Column{{Name: "marker", Quantity: Number}, {Name: "node", Aliases: []string{"epc"}}}
	err := Table(save(t, "b.csv", "EPC;Marker\nab;7\ncd;8\n"), columns, func(r Row) error {
		if got = append(got, fmt.Sprint(r.Text("node"), r.Number("marker"))); len(got) == 2 {
			return errors.New("that is enough")
		}
		return nil
	})
	same(t, got, []string{"ab7", "cd8"})
	refused(t, err, "b.csv line 3: that is enough")
}

func TestLinesDoNotDependOnHowTheyArrive(t *testing.T) {
	long := strings.Repeat("x", 200_000)
	text := "a\r\nb\rc\n\r\n" + long + "\r\nd\r"
	for _, in := range []io.Reader{strings.NewReader(text), iotest.OneByteReader(strings.NewReader(text)), iotest.DataErrReader(strings.NewReader(text))} {
		l, err := lines.New("", in)
		expect.NoError(t, err)
		same(t, string(bytes.Join(l.Head, []byte("|"))), "a|b|c||"+long+"|d")
	}
}
