package logfile

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"shadowfix/internal/testkit/expect"
	"shadowfix/readers/logfile/internal/lines"
	"shadowfix/site"
)

func short(v float64) float64 { return math.Round(v*1e4)/1e4 + 0 }

// readingsIn spells a file's readings, with times from the first.
func readingsIn(t testing.TB, path string, o Options) string {
	t.Helper()
	all, _, err := readAll(path, o)
	expect.NoError(t, err)
	var spelled []string
	for _, r := range all {
		text := fmt.Sprintf("%v %s>%s %v", short(r.T-all[0].T), r.Tx, r.Rx, r.RSSI)
		if site.Known(r.FreqMHz) {
			text += fmt.Sprintf(" @%v", r.FreqMHz)
		}
		spelled = append(spelled, text)
	}
	return strings.Join(spelled, "; ")
}

// truthIn spells a file's truth, with times from the first.
func truthIn(t testing.TB, path string, o Options) string {
	t.Helper()
	truth, _, err := ReadTruth(path, o)
	expect.NoError(t, err)
	var spelled []string
	for _, r := range truth.Rows() {
		spelled = append(spelled, fmt.Sprintf("%v %s %v,%v", short(r.T-truth.Span().From), r.Target, short(r.X), short(r.Y)))
	}
	return strings.Join(spelled, "; ")
}

func nodesIn(t testing.TB, path string, o Options) string {
	t.Helper()
	nodes, _, err := ReadNodes(path, o)
	expect.NoError(t, err)
	var spelled []string
	for _, n := range nodes {
		spelled = append(spelled, fmt.Sprintf("%s %s %v,%v,%v", n.ID, n.Kind, short(n.X), short(n.Y), short(n.Z)))
	}
	return strings.Join(spelled, "; ")
}

func warned(t testing.TB, s Summary, of string) {
	t.Helper()
	if !strings.Contains(strings.Join(s.Warnings, "\n"), of) {
		t.Errorf("got the warnings %q, want one with %q", s.Warnings, of)
	}
}

func asks(t testing.TB, err error, flag string) {
	t.Helper()
	if d, ok := errors.AsType[*AmbiguityError](err); !ok || !strings.HasPrefix(d.Flag, flag) {
		t.Errorf("got %v, want a question that %s settles", err, flag)
	}
}

// tabs turns the bars of a sample into tabs.
func tabs(text string) string { return strings.ReplaceAll(text, "|", "\t") }

func r700Event(second float64, host, epc string) string {
	return fmt.Sprintf(`{"timestamp":"2025-01-02T03:04:%012.9fZ","hostname":%q,"eventType":"tagInventory","tagInventoryEvent":{%s,"antennaPort":2,"peakRssiCdbm":-5650,"frequency":903250,"transmitPowerCdbm":3000,"phaseAngle":90}}`, second, host, epc)
}

func radarLine(stamp string, micros int, gains, data string) string {
	return fmt.Sprintf("CSI_DATA,0,%s,0,unknown,02:00:00:00:00:01,-50,11,1,7,1,1,1,0,0,0,0,-93,0,11,2,%d,0,47,0,%s8,0,%s\n", stamp, micros, gains, data)
}

const (
	hexEPC      = `"epcHex":"AA01"`
	zebraEvent  = `{"data":{"antenna":1,"channel":866.3,"idHex":"aa01","peakRssi":-45,"phase":90},"timestamp":"2025-01-02T03:04:05.000+0100","type":"SIMPLE"}`
	wigleTitle  = "WigleWifi-1.6,appRelease=2.78,model=Pixel,release=14\nMAC,SSID,AuthMode,FirstSeen,Channel,Frequency,RSSI,CurrentLatitude,CurrentLongitude,AltitudeMeters,AccuracyMeters,RCOIs,MfgrId,Type\n"
	motiveTitle = "Format Version,1.24,Take Name,a,Export Frame Rate,10,Length Units,Centimeters,Coordinate Space,Global\n\n"
	viconWalk   = "Trajectories\n50\n,,ann:LASI,,,ann:RASI,,,bob:HEAD,,,*3,,\nFrame,Sub Frame,X,Y,Z,X,Y,Z,X,Y,Z,X,Y,Z\n,,mm,mm,mm,mm,mm,mm,mm,mm,mm,mm,mm,mm\n" +
		"11,0,1000,2000,900,1200,2000,900,5000,6000,1700,1,1,1\n12,0,1100,2000,900,1300,2000,900,,,,1,1,1\n"
	qtmTitle = "FILE_VERSION|2.0.0\nNO_OF_FRAMES|2\nFREQUENCY|50\nTIME_STAMP|2025-01-02, 03:04:05.000|1.5\nEVENT|go|1|0.0\n"
	rigid    = "|0|0|0|0.5|1|0|0|0|1|0|0|0|1"
	house    = "mqtt:\n  password: !secret broker\nfloors:\n  - name: Ground\n    bounds: [[0, 0, 0], [9, 7, 3]]\n  - id: top\n    bounds: [[0, 0, 3], [9, 7, 6]]\nnodes:\n" +
		"  - name: Living Room\n    point:\n      - 1\n      - 2\n      - 0.5\n    floors: [ground]\n  - {name: Attic, id: loft, point: [3, 4, 4.5], floors: [top]}\n  - {name: Car, stationary: false, point: [0, 0, 0]}\n"
)

// samples are small files in the layouts of other tools, with what each holds.
var samples = []struct {
	name, format string
	content      Content
	text, want   string
}{
	{"day first, and a clock of 12 hours", "table", OfReadings, "Time;Datum;EPC;Antenna;RSSI\n11:59:59 PM;13.03.2024;a;1;-50\n12:00:01 AM;15.03.2024;a;1;-51\n", "0 a>1 -50; 86402 a>1 -51"},
	{"a spelled date in each time", "table", OfReadings, "Time;EPC;Antenna;RSSI\n3/13/2024 9:59:59.5 AM;a;1;-50\n3/13/2024 1:00:00 PM;a;1;-51\n3/13/2024 15:00+01:00;a;1;-52\n3/14/2024 10:00:00;a;1;-53\n", "0 a>1 -50; 10800.5 a>1 -51; 14400.5 a>1 -52; 86400.5 a>1 -53"},
	{"dates without marks", "table", OfReadings, "date,time,epc,antenna,rssi\n20240301,10:00,a,1,-50\n20240303,10:01,a,1,-51\n", "0 a>1 -50; 172860 a>1 -51"},
	{"whole times under Date", "table", OfReadings, "Date,epc,antenna,rssi\n2024-03-01 10:00:00,a,1,-50\n2024-03-01 10:00:02,a,1,-51\n", "0 a>1 -50; 2 a>1 -51"},
	{"a date in three columns", "table", OfReadings, "Day,Month,Year,Time,epc,antenna,rssi\n1,3,2024,10:00:00,a,1,-50\n2,3,2024,10:00:01,a,1,-51\n", "0 a>1 -50; 86401 a>1 -51"},
	{"milliseconds apart", "table", OfReadings, "Read Date,Read Time,ms,epc,antenna,rssi\n2024-03-01,10:00:00,50,a,1,-50\n2024-03-02,10:00:00,300,a,1,-51\n", "0 a>1 -50; 86400.25 a>1 -51"},
	{"milliseconds of something else", "table", OfReadings, "Time,ms,epc,antenna,rssi\n10:00:00.5,50,a,1,-50\n10:00:01.5,300,a,1,-51\n", "0 a>1 -50; 1 a>1 -51"},
	{"seconds and microseconds", "table", OfReadings, "time,usec,epc,antenna,rssi\n1700000000,750000,a,1,-50\n1700000001,0,a,1,-51\n", "0 a>1 -50; 0.25 a>1 -51"},
	{"AM and PM apart", "table", OfReadings, "Date,Time,Half,epc,antenna,rssi\n03/14/2025,11:59:59,AM,a,1,-50\n03/14/2025,1:00:00,PM,a,1,-51\n", "0 a>1 -50; 3601 a>1 -51"},
	{"dates without marks under any heading", "table", OfReadings, "Datum,Time,epc,antenna,rssi\n20240301,10:00:00,a,1,-50\n20240302,10:00:01,a,1,-51\n", "0 a>1 -50; 86401 a>1 -51"},
	{"Unix ms", "exchange", OfReadings, "t,tx,rx,rssi\n1700000000000,a,1,-50\n1700000000250,a,1,-51\n", "0 a>1 -50; 0.25 a>1 -51"},
	{"Unix ns", "table", OfReadings, "time,epc,antenna,rssi\n1700000000000000000,a,1,-50\n1700000000250000000,a,1,-51\n", "0 a>1 -50; 0.25 a>1 -51"},
	{"header in the middle", "table", OfReadings, "Connected.\na,1,-50,1\nReader started\na,1,-51,2\nepc,antenna,rssi,time\na,1,-52,3\n", "0 a>1 -50; 1 a>1 -51; 2 a>1 -52"},
	{"header last", "table", OfReadings, "a,1,-50,1\na,1,-51,2\nepc,antenna,rssi,time\n", "0 a>1 -50; 1 a>1 -51"},

	{"R700 with base 64 and keep-alives", "r700", OfReadings, "\r\n" + r700Event(1, "r", `"epc":"qgE="`) + "\r\n\r\n" + r700Event(1.5, "r", hexEPC), "0 AA01>2 -56.5 @903.25; 0.5 AA01>2 -56.5 @903.25"},
	{"an R700 whose name is escaped", "r700", OfReadings, edit(r700Event(1, "Kuche", hexEPC), "Kuche", `K\u00fcche`), "0 AA01>2 -56.5 @903.25"},
	{"two R700s in a list", "r700", OfReadings, "[\n" + edit(r700Event(1, "east", hexEPC), ",", ",\n  ") + ",\n" + r700Event(2, "west", hexEPC) + "\n]\n", "0 AA01>east:2 -56.5 @903.25; 1 AA01>west:2 -56.5 @903.25"},
	{"Zebra after topics", "zebra", OfReadings, "fx/events [" + zebraEvent + "," + zebraEvent + "]\n" + `fx/events {"type":"heartbeat","data":{}}` + "\n", "0 AA01>1 -45 @866.3; 0 AA01>1 -45 @866.3"},
	{"a Zebra's channel by number", "zebra", OfReadings, edit(zebraEvent, "866.3", "12"), "0 AA01>1 -45"},
	{"two Zebras", "zebra", OfReadings, edit(zebraEvent, `"idHex"`, `"hostName": "east","idHex"`) + edit(zebraEvent, `"idHex"`, `"hostName":"west","idHex"`), "0 AA01>east:1 -45 @866.3; 0 AA01>west:1 -45 @866.3"},
	{"our JSON in Unix ms", "json", OfReadings, `{"t":1700000000000,"tx":"a}","rx":1,"rssi":-50}{"t":1700000000500,"tx":"b\"{","rx":1,"rssi":-51}`, `0 a}>1 -50; 0.5 b"{>1 -51`},
	{"our JSON from Python", "json", OfReadings, `{"t": "2024-03-01T10:00:00", "tx": "a", "rx": "b", "rssi": -50.0, "phase": NaN}`, "0 a>b -50"},
	{"FIND3 with Bluetooth", "find3", OfReadings, `{"t":1700000000000,"f":"h","d":"Phone","s":{"wifi":{"a":-50}},"gps":{}}` + "\n" + `{"t":1700000002000,"d":"phone","s":{"bluetooth":{"b":-70},"light":{"lux":9}}}`, "0 a>phone -50; 2 b>phone -70"},
	{"FIND3 with no signal", "find3", OfReadings, `{"t":1700000000000,"d":"p","s":{"wifi":{"a":null,"b":-50,"c":NaN}}}`, "0 b>p -50"},
	{"FIND", "find3", OfReadings, `{"group":"h","username":"ann","time":1700000000,"wifi-fingerprint":[{"mac":"a","rssi":-50}]}`, "0 a>ann -50"},

	{"wide with addresses and empty cells", "wide", OfReadings, "time,x,y,02:00:00:00:00:01,02:00:00:00:00:02,device\n1,-20,-30,-50,,p\n2,-20,-31,,-61.5,q\n", "0 02:00:00:00:00:01>p -50; 1 02:00:00:00:00:02>q -61.5"},
	{"wide with names and no times", "wide", OfReadings, "place,RSSI hall,RSSI door,RSSI stairs\nA1,-200,-60,-70\nA2,-50,-200,0\n", "0 door>phone -60; 0 stairs>phone -70; 1 hall>phone -50"},
	{"wide with -110 for not heard", "wide", OfReadings, "t;AP1;AP2\n1;-110;-60\n2;-50;-110\n3;-110;-110\n", "0 AP2>phone -60; 1 AP1>phone -50"},
	{"wide with -110 now and then", "wide", OfReadings, "t;AP1;AP2\n1;-110;-60\n2;-50;-60\n3;-110;-60\n", "0 AP2>phone -60; 1 AP1>phone -50; 1 AP2>phone -60; 2 AP2>phone -60"},
	{"wide with places below zero", "wide", OfReadings, "AP1,AP2,ECoord,x_m,y [m]\n-50,100,-21,-30,-40\n", "0 AP1>phone -50"},
	{"WiGLE 1.6", "wigle", OfReadings, wigleTitle + "02:00:00:00:00:01,\"a, b\",[ESS],2025-1-2 3:4:5,5,5975,-50,1,2,3,4,,,WIFI\n310_1_2,T,LTE,2025-01-02 03:04:05,66,0,-99,1,2,3,4,,,LTE\n" +
		"02:00:00:00:00:02,\"TV,Misc,2025-01-02 03:04:07,0,7936,-70,1,2,3,4,,76,BLE\n02:00:00:00:00:03,c,[ESS],1970-01-01 00:00:00,1,,-80,1,2,3,4,,,WIFI\n", "0 02:00:00:00:00:01>Pixel -50 @5975; 2 02:00:00:00:00:02>Pixel -70"},
	{"trace with a beacon", "trace", OfReadings, tabs("#|Brand:a|Model:M1\n1700000000000|TYPE_WIFI|\"net|02:00:00:00:00:01|-50|2412|1699999999000\n1700000000100|TYPE_GYROSCOPE|1|2|3|3\n" +
		"1700000000500|TYPE_BEACON|FDA50693|1|2|-65|-82|5.5|02:00:00:00:00:02|1700000000500\n"), "0 02:00:00:00:00:01>M1 -50 @2412; 0.5 02:00:00:00:00:02>M1 -82"},
	{"esp-radar of old, with no header", "esp32-csi", OfReadings, radarLine("5000", 4_300_000, "", "5QQK6OcK") + radarLine("5100", 4_400_000, "", "7OUT5+0X"), "0 02:00:00:00:00:01>esp32 -50 @2462; 0.1 02:00:00:00:00:01>esp32 -50 @2462"},
	{"esp-radar with its columns moved", "esp32-csi", OfReadings, "rssi,mac,local_timestamp,channel,timestamp,type\n-50,02:00:00:00:00:01,4300000,1,5000,CSI_DATA\n-51,02:00:00:00:00:01,4400000,1,5100,CSI_DATA\n", "0 02:00:00:00:00:01>esp32 -50 @2412; 0.1 02:00:00:00:00:01>esp32 -51 @2412"},

	{"our own TUM", "tum", OfTruth, "0.000000 1.000000 2.000000 0 0 0 0 1\n0.500000 1.500000 2.000000 0 0 0 0 1\n", "0 1 1,2; 0.5 1 1.5,2"},
	{"evo's TUM", "tum", OfTruth, "# ground truth trajectory\n1.4036365800e+09 1.0e+00 2.0e+00 1.7e+00 0.6e0 0e0 0e0 8.0e-01\n1.4036365805e+09 1.5e+00 2.0e+00 1.7e+00 0e0 0e0 0e0 1e0\n", "0 1 1,2; 0.5 1 1.5,2"},
	{"TUM-VI", "tum", OfTruth, "#timestamp [ns],tx,ty,tz,qw,qx,qy,qz\n1700000000000000000,1,2,3,1,0,0,0\n1700000000500000000,1.5,2,3,1,0,0,0\n", "0 1 1,2; 0.5 1 1.5,2"},
	{"EuRoC from power-on", "euroc", OfTruth, "#timestamp,p_RS_R_x [m],p_RS_R_y [m],p_RS_R_z [m],b_a_RS_S_x [m s^-2]\n500000000,1,2,3,0\n750000000,1.5,2,3,0\n", "0 1 1,2; 0.25 1 1.5,2"},
	{"ROS odometry in simulated time", "rostopic", OfTruth, "%time,field.header.stamp,field.child_frame_id,field.pose.pose.position.x,field.pose.pose.position.y,field.pose.covariance0,field.twist.twist.linear.x\n" +
		"1100000000,1000000000,base,1,2,0,9\n1900000000,1500000000,base,1.5,2,0,9\n", "0 base 1,2; 0.5 base 1.5,2"},
	{"ROS transforms with no stamp", "rostopic", OfTruth, "%time,field.transforms0.header.stamp,field.transforms0.child_frame_id,field.transforms0.transform.translation.x,field.transforms0.transform.translation.y,field.transforms0.transform.rotation.x\n" +
		"1700000000000000000,0,ann,1,2,0\n1700000000500000000,0,bob,5,6,0\n", "0 ann 1,2; 0.5 bob 5,6"},
	{"ROS point", "rostopic", OfTruth, "%time,field.x,field.y,field.z\n1700000000000000000,1,2,0\n", "0 1 1,2"},
	{"Motive's bodies and their markers", "motive", OfTruth, motiveTitle + ",Type,," + strings.Repeat("Rigid Body,", 9) + "Marker,Marker,Marker\n,Name,,ann,ann,ann,ann,ann,ann,bob,bob,bob,ann:M1,ann:M1,ann:M1\n,ID,,1,1,1,1,1,1,2,2,2,3,3,3\n" +
		",,,Rotation,Rotation,Rotation" + strings.Repeat(",Position", 9) + "\nFrame,Time (Seconds),TimeCode" + strings.Repeat(",X,Y,Z", 4) + "\n0,0,15:26:46:12,10,20,30,100,170,-200,500,160,600,1,1,1\n1,0.1,15:26:46:13,10,20,30,110,170,-200,,,,1,1,1\n",
		"0 ann 1,2; 0 bob 5,-6; 0.1 ann 1.1,2; 0.1 bob NaN,NaN"},
	{"Motive's skeleton, in format 1.21", "motive", OfTruth, motiveTitle + ",,Bone,Bone,Bone,Bone,Bone,Bone\n,,ann:Hip,ann:Hip,ann:Hip,ann:Ab,ann:Ab,ann:Ab\n,,1,1,1,2,2,2\n," + strings.Repeat(",Position", 6) + "\nFrame,Time,X,Y,Z,X,Y,Z\n0,0,100,90,-200,0,8,0\n", "0 ann 1,2"},
	{"Vicon below a force plate", "vicon", OfTruth, "Devices\n1000\n,,Plate\nFrame,Sub Frame,Fx\n,,N\n" + strings.Repeat("1,0,5\n", 700) + "\n" + viconWalk + "\nModel Outputs\n50\n,,ann:Angle\nFrame,Sub Frame,X\n,,deg\n11,0,3\n",
		"0 ann 1.1,2; 0 bob 5,6; 0.02 ann 1.2,2; 0.02 bob NaN,NaN"},
	{"Vicon Tracker", "vicon", OfTruth, "Objects\n100\n,,Global Angle hat:hat,,,,,\nFrame,Sub Frame,RX,RY,RZ,TX,TY,TZ\n,,rad,rad,rad,m,m,m\n1,0,0.1,0.2,0.3,1,2,1.7\n", "0 hat 1,2"},
	{"Vicon with zeros for unseen", "vicon", OfTruth, edit(viconWalk, ",,,,1", ",0,0,0,1"), "0 ann 1.1,2; 0 bob 5,6; 0.02 ann 1.2,2; 0.02 bob NaN,NaN"},
	{"Qualisys with no header or times", "qualisys", OfTruth, tabs(qtmTitle + "DATA_INCLUDED|3D\nMARKER_NAMES|left|right|other\n1000|2000|900|1200|2000|900|5000|6000|900\n1100|2000|900|1300|2000|900|0.000|0.000|0.000\n"),
		"0 left 1.1,2; 0 other 5,6; 0.02 left 1.2,2; 0.02 other NaN,NaN"},
	{"Qualisys with types", "qualisys", OfTruth, tabs(qtmTitle + "MARKER_NAMES|head\nFrame|Time|head X|head Y|head Z|head Type\n1|0.0|1000|2000|1700|Measured\n2|0.02|NULL|NULL|NULL|\n"), "0 head 1,2; 0.02 head NaN,NaN"},
	{"Qualisys with its columns moved", "qualisys", OfTruth, tabs(qtmTitle + "head Z|head Y|head X|Time\n1700|2000|1000|0\n"), "0 head 1,2"},
	{"Qualisys 6D", "qualisys", OfTruth, tabs(qtmTitle + "DATA_INCLUDED|6D\nBODY_NAMES|ann|bob\n\n1|0.0|1000|2000|1700" + rigid + "||1200|2000|1700" + rigid + "|\n"), "0 ann 1,2; 0 bob 1.2,2"},
	{"trace's waypoints", "trace", OfTruth, tabs("1700000000000|TYPE_WAYPOINT|1|2\n1700000000100|TYPE_GYROSCOPE|1|2|3|3\n1700000004000|TYPE_WAYPOINT|3|2\n"), "0 1 1,2; 4 1 3,2"},
	{"a row number and a track", "table", OfTruth, "id,time,trackId,x,y\n1,0,7,1,2\n2,0.03,8,5,6\n", "0 7 1,2; 0.03 8 5,6"},
	{"people under any heading", "exchange", OfTruth, "t,Träger,x,y\n0,a,1,2\n1,b,5,6\n2,a,1,2\n3,b,5,6\n4,a,1,2.1\n5,b,5,6\n", "0 a 1,2; 1 b 5,6; 2 a 1,2; 3 b 5,6; 4 a 1,2.1; 5 b 5,6"},
	{"a class beside the track", "exchange", OfTruth, "t,subject,track_id,x,y\n0,person,7,1,2\n1,person,8,5,6\n2,person,7,1,2\n3,person,8,5,6\n4,person,7,1,2.1\n5,person,8,5,6\n", "0 7 1,2; 1 8 5,6; 2 7 1,2; 3 8 5,6; 4 7 1,2.1; 5 8 5,6"},
	{"one after the other", "exchange", OfTruth, "t,badge_id,x,y\n0,a,1,2\n1,a,2,2\n2,a,3,2\n3,b,3,2\n4,b,2,2\n5,b,1,2\n", "0 a 1,2; 1 a 2,2; 2 a 3,2; 3 b 3,2; 4 b 2,2; 5 b 1,2"},
	{"spots that one person stands on", "exchange", OfTruth, "t,x,y,spot\n0,1,2,A\n1,1,2,A\n2,1,2,A\n5,4,2,B\n6,4,2,B\n7,4,2,B\n", "0 1 1,2; 1 1 1,2; 2 1 1,2; 5 1 4,2; 6 1 4,2; 7 1 4,2"},
	{"side by side", "exchange", OfTruth, "t,field.id,x,y\n0,a,1,2\n1,b,1,2.4\n2,a,1.2,2\n3,b,1.2,2.4\n4,a,1.4,2\n5,b,1.4,2.4\n", "0 a 1,2; 1 b 1,2.4; 2 a 1.2,2; 3 b 1.2,2.4; 4 a 1.4,2; 5 b 1.4,2.4"},
	{"one person through two gateways", "exchange", OfTruth, "t,gateway_id,x,y\n0,a,1,2\n1,b,2,2\n2,a,3,2\n3,b,4,2\n4,a,5,2\n5,b,6,2\n", "0 1 1,2; 1 1 2,2; 2 1 3,2; 3 1 4,2; 4 1 5,2; 5 1 6,2"},
	{"a few numbered waypoints", "table", OfTruth, "id,time,x,y\n1,0,1,2\n2,5,4,2\n3,9,4,5\n", "0 1 1,2; 5 1 4,2; 9 1 4,5"},
	{"seconds and nanoseconds", "table", OfTruth, "#sec,nsec,x,y\n1700000000,0,1,2\n1700000000,500000000,1.5,2\n", "0 1 1,2; 0.5 1 1.5,2"},
	{"a unit in a title", "table", OfTruth, "# positions are in mm, times in s\ntime,x,y\n0,1000,2000\n", "0 1 1,2"},
	{"a column of units", "table", OfTruth, "time,x,y,unit\n0,100,200,cm\n", "0 1 1,2"},
	{"units among spaces", "table", OfTruth, "# time (ms) x [cm] y [cm]\n0 100 200\n500 150 200\n", "0 1 1,2; 0.5 1 1.5,2"},
	{"a unit on the height alone", "exchange", OfTruth, "t,x,y,z [mm]\n0,1000,2000,1700\n", "0 1 1,2"},

	{"no kind", "table", OfNodes, "Anchor,X,Y\nA0,1,2\n", "A0 radio 1,2,NaN"},
	{"a type that is a make", "table", OfNodes, "name,type,x,y\nA0,ESP32,1,2\n", "A0 radio 1,2,NaN"},
	{"a unit on y alone", "exchange", OfNodes, "id,kind,x,y_cm,z\na,tag,100,200,50\n", "a tag 1,2,0.5"},
	{"total station in feet", "total-station", OfNodes, "Job 12\nPt;E (ft);N (ft);Elev;Code\n1;10;20;5;TAG north wall\n2;0;0;5;ANT1\n3;0;10;5;\n", "1 tag 3.048,6.096,1.524; 2 antenna 0,0,1.524; 3 radio 0,3.048,1.524"},
	{"total station with feet in its title", "total-station", OfNodes, "Job: hall\nUnits: US Survey Feet\nPoint,Northing,Easting,Elevation\n1,1000,10,5\n", "1 radio 3.048,304.8006,1.524"},
	{"total station with axes", "total-station", OfNodes, "Point,Northing (Y),Easting (X),Elevation (Z)\n1,20,10,1.5\n", "1 radio 10,20,1.5"},
	{"axes with their directions", "table", OfNodes, "Point,Y (North),X (East),Z (Elevation)\n1,20,10,1.5\n", "1 radio 10,20,1.5"},
	{"total station by letters", "total-station", OfNodes, "P,N,E,Z,D\n1,20,10,1.5,ap\n", "1 radio 10,20,1.5"},
	{"ESPresense's house", "espresense-companion", OfNodes, house, "living_room radio 1,2,0.5; loft radio 3,4,4.5"},
}

func TestEachFlavourOfEachFormat(t *testing.T) {
	in := map[Content]func(testing.TB, string, Options) string{OfReadings: readingsIn, OfTruth: truthIn, OfNodes: nodesIn}
	for _, s := range samples {
		t.Run(s.name, func(t *testing.T) {
			path := save(t, "f", s.text)
			same(t, in[s.content](t, path, Options{}), s.want)
			same(t, LookFor(s.content, path, Options{}).Format, s.format)
			same(t, in[s.content](t, save(t, "f.gz", packed(edit(s.text, "\r\n", "\r\n", "\n", "\r\n"))), Options{Format: s.format}), s.want)
		})
	}
}

func TestBadFilesOfEachFormatNameThePlace(t *testing.T) {
	event := r700Event(1, "r", hexEPC) + "\n"
	for _, c := range []struct {
		content       Content
		because, text string
	}{
		{OfReadings, "line 2: an object starts there, and does not end", event + event[:70] + "\n" + event},
		{OfReadings, `line 5: "oops" is no JSON object`, event + event + event + event + "oops\n"},
		{OfReadings, "line 2: the tag has no antennaPort", event + edit(event, "antennaPort", "port")},
		{OfReadings, "line 1: it has no time", `{"tx":"a","rx":"b","rssi":-50}`},
		{OfReadings, "line 1: rssi cannot be that string", `{"t":1,"tx":"a","rx":"b","rssi":"loud"}`},
		{OfReadings, "its phase, 270, is out of range", `{"t":1,"tx":"a","rx":"b","phase":270}`},
		{OfReadings, "line 2: its time is not of the size", `{"t":1700000000000,"d":"p","s":{"wifi":{"a":-50}}}` + "\n" + `{"t":5,"d":"p","s":{"wifi":{"a":-50}}}`},
		{OfReadings, "does not end within the limit of 1 MiB", "{\n" + strings.Repeat(`"a":"`+strings.Repeat("x", 1000)+"\",\n", 1100)},
		{OfReadings, `line 4: t "5" is no Unix time in ms`, "t,tx,rx,rssi\n1700000000000,a,1,-50\n1700000000001,a,1,-50\n5,a,1,-50\n"},
		{OfReadings, "out of range for s", "t,tx,rx,rssi\n20240301100000,a,1,-50\n"},
		{OfReadings, "rounded by a spreadsheet", "t,tx,rx,rssi\n1.74195E+15,a,1,-50\n1.74195E+15,a,1,-51\n"},
		{OfReadings, `line 3: date "soon" is no date`, "Date,Time,tx,rx,rssi\n2024-03-01,10:00:00,a,1,-50\nsoon,10:00:00,a,1,-50\n"},
		{OfReadings, "could be 1 March 2024 or 3 January 2024", "Date,Time,tx,rx,rssi\n01/03/2024,10:00:00,a,1,-50\n"},
		{OfReadings, `line 2: rssi "x" is not a number`, "a,1,-50,1\na,1,x,2\nepc,antenna,rssi,time\n"},
		{OfReadings, `line 4: WAP2 "weak" is not a number`, "WAP1,WAP2,WAP3\n-50,100,-60\n-50,-70,-60\n-50,weak,-60\n"},
		{OfReadings, `line 3: rssi "strong" is not`, wigleTitle + "02:00:00:00:00:01,a,[ESS],2025-01-02 03:04:05,1,2412,strong,1,2,3,4,,,WIFI\n"},
		{OfReadings, "line 1: it holds two rows", tabs("1700000000000|TYPE_GYROSCOPE|1|2|3|31700000000000|TYPE_WIFI|n|a|-50|2412|1700000000000\n")},
		{OfReadings, "holds no readings; damaged lines left out: 1; the first is line 1", "CSI_DATA,1,2,[1,2]\n"},
		{OfReadings, "is a Vicon export, which holds truth and no readings", viconWalk},
		{OfReadings, "is a binary MATLAB file", "MATLAB 5.0 MAT-file, Platform: GLNXA64" + strings.Repeat(" ", 90) + "\x00\x01IM"},
		{OfTruth, "is a binary ROS bag", "#ROSBAG V2.0\nE\x00\x00\x00"},
		{OfTruth, "is an Impinj reader's events, which holds readings and no truth", event},
		{OfTruth, `line 7: y "2ooo" is not a number`, edit(viconWalk, "1100,2000", "1100,2ooo")},
		{OfTruth, "line 1 is not followed by a frame rate", edit(viconWalk, "\n50\n", "\nfast\n")},
		{OfTruth, "does not say what unit", edit(viconWalk, "mm", "")},
		{OfTruth, "does not say what unit", ",Type,Marker,Marker,Marker\n,Name,m,m,m\n,,Position,Position,Position\nFrame,Time,X,Y,Z\n0,0,100,170,500\n"},
		{OfTruth, "limit of 100 bodies", tabs(qtmTitle+"BODY_NAMES|") + edit(repeated(101, strconv.Itoa), ",", "\t") + "\n" + strings.Repeat("1\t", 16*101)},
		{OfReadings, "limit of 10100 columns", strings.Repeat("WAP1,", 10200) + "t\n" + strings.Repeat("-50,", 10200) + "1\n"},
		{OfTruth, "holds 2D data", tabs(qtmTitle + "DATA_INCLUDED|2D\n")},
		{OfTruth, "are 9.0 m apart", tabs(qtmTitle + "MARKER_NAMES|a|b\n" + strings.Repeat("1000|1|1|1100|1|1\n", 600) + "1000|1|1|10000|1|1\n")},
		{OfTruth, `has both "field.pose0.position.x" and "field.pose1.position.x"`, "%time,field.pose0.position.x,field.pose0.position.y,field.pose1.position.x,field.pose1.position.y\n1,1,2,3,4\n"},
		{OfTruth, "as if its rows were of several people", "t,x,y\n0,1,1\n0.01,5,5\n0.02,1,1\n0.03,5,5\n0.04,1,1\n0.05,5,5\n0.06,1,1\n"},
		{OfTruth, "as if its rows were of several people", "t,name,x,y\n0,uwb,1,1\n0.01,uwb,5,5\n0.02,uwb,1,1\n0.03,uwb,5,5\n0.04,uwb,1,1\n0.05,uwb,5,5\n0.06,uwb,1,1\n"},
		{OfReadings, `line 3: date "2024-13-1" is no date`, "Year,Month,Day,Time,tx,rx,rssi\n2024,3,1,10:00:00,a,1,-50\n2024,13,1,10:00:00,a,1,-50\n"},
		{OfReadings, "line 2: it does not name both", zebraEvent + "\n" + edit(zebraEvent, "idHex", "TID")},
		{OfReadings, "line 1: data.antenna cannot be that string", edit(zebraEvent, `"antenna":1`, `"antenna":"1"`)},
		{OfTruth, "has no header, and 12 columns", "1 0 0 0 0 1 0 0 0 0 1 0\n1 0 0 0.1 0 1 0 0 0 0 1 0.2\n"},
		{OfTruth, "has no header, and 13 columns", "0 1 0 0 0 0 1 0 0 0 0 1 0\n"},
		{OfTruth, "lengths are in cm and in m", "t,x,y,unit\n0,100,200,cm\n1,1,2,m\n"},
		{OfTruth, "as if its rows were of several people", "t,runner,x,y\n" + standing("ann", 0, 900, 2) + standing("bob", 80.03, 900, 6)},
		{OfNodes, `"X (North)"`, "Point,X (North),Y (East)\n1,20,10\n"},
		{OfNodes, "is in cm, and x and y name no unit", "id,x,y,Height (cm)\na,1,2,120\n"},
		{OfNodes, "whether the northing (y) or the easting (x) comes first", "1,20.5,10.5,1.5,ap\n"},
		{OfNodes, `line 2: the point of node "a" is not`, "nodes:\n  - {name: a, point: [1,5, 2,5, 1]}\n"},
		{OfNodes, "line 3: the value `far` is not of the kind", "nodes:\n  - name: a\n    point: far\n"},
		{OfNodes, `line 3: node "a" is also on line 2`, "nodes:\n  - name: a\n  - name: A\n"},
		{OfNodes, "limit of 2 MiB", "nodes:\n" + strings.Repeat("# "+strings.Repeat("x", 1000)+"\n", 2200)},
	} {
		refused(t, LookFor(c.content, save(t, "f", c.text), Options{}).Problem, c.because)
	}
}

// standing returns rows, a tenth of a second apart, of someone who keeps to one place.
func standing(who string, from float64, rows int, x float64) (text string) {
	for i := range rows {
		text += fmt.Sprintf("%.2f,%s,%v,3\n", from+float64(i)/10, who, x)
	}
	return text
}

func TestPeopleOneBelowAnotherAreNotMerged(t *testing.T) {
	rows := standing("ann", 0, 600, 2) + standing("bob", 0.03, 600, 6)
	truth, _, err := Truth(save(t, "truth.csv", "t,badge_id,x,y\n"+rows))
	expect.NoError(t, err)
	same(t, len(truth.Paths()), 2)
	_, s, err := ReadTracks(save(t, "tracks.csv", "t,runner,x,y\n"+rows), Options{})
	expect.NoError(t, err)
	warned(t, s, ofSeveral)
}

func TestPackedDataIsCalledBinary(t *testing.T) {
	noise := make([]byte, 3000)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
	refused(t, Look(save(t, "f", "A header of text\n"+string(noise)), Options{}).Problem, "is a binary file")
}

func TestWhatWasAssumedIsSaid(t *testing.T) {
	for _, c := range []struct {
		content  Content
		of, text string
	}{
		{OfNodes, "no column kind, so its nodes were taken as radios", "id,x,y\na,1,2\n"},
		{OfNodes, "0 nodes were taken as antennas, 1 as tags and 0 as radios", "id,x,y,code\na,1,2,Tag\n"},
		{OfNodes, "nodes 450 m apart are probably in centimetres", "id,kind,x,y\na,tag,0,0\nb,tag,450,100\n"},
		{OfNodes, "probably in millimetres", "id,kind,x,y,z\na,tag,0,0,1200\nb,tag,1500,100,1200\n"},
		{OfNodes, "not above a datum", "Point,Northing,Easting,Elevation\n1,5000,1000,101.5\n2,5004,1003,101.2\n"},
		{OfNodes, "x is in cm, so y and z were taken in cm too", "id,kind,x (cm),y,z\na,tag,0,0,120\n"},
		{OfNodes, "the floors ground, top", house},
		{OfTruth, "each of ann, bob was taken for a person", viconWalk},
		{OfTruth, "if Z is up, take y from column 4", motiveTitle + ",Type,Marker,Marker,Marker\n,Name,m,m,m\n,,Position,Position,Position\nFrame,Time,X,Y,Z\n0,0,100,500,170\n"},
		{OfNodes, "at most 5e-05 m apart", "id,x,y\na,-0.12760,51.5072\nb,-0.12765,51.5072\n"},
		{OfTruth, `if y is up, take y from column "z"`, "t,x,y,z\n0,1,1.7,2\n1,1,1.71,3.2\n"},
		{OfTruth, `column "timestamp" names no unit`, "timestamp,x,y\n5000,1,2\n5100,1,2\n5200,1,2\n"},
		{OfTruth, `column "name" was taken to say who is who`, "t,name,x,y\n0,door,1,2\n5,door,1,2\n9,desk,4,2\n"},
		{OfReadings, "line 2 was left out", zebraEvent + "\n" + zebraEvent[:50]},
		{OfReadings, "1 of its rows stand above its header", "a,1,-50,1\nepc,antenna,rssi,time\n"},
		{OfReadings, `column "Day" was left out, so its times have no dates`, "Day,Time,tx,rx,rssi\n14,10:00:00,a,1,-50\n"},
		{OfReadings, `column "Date" was left out`, "Date,Time,tx,rx,rssi\n2024-03-01,0.41,a,1,-50\n"},
	} {
		p := LookFor(c.content, save(t, "f", c.text), Options{})
		expect.NoError(t, p.Problem)
		warned(t, p.Summary, c.of)
	}
}

func TestOptionsThatAFormatDoesNotUseAreNamed(t *testing.T) {
	path := save(t, "f", `{"t":1,"tx":"a","rx":"b","phase":1}`)
	p := Look(path, Options{Units: map[string]string{"t": "ms", "phase": "deg"}, Values: map[string]string{"rx": "door", "tx": "c"}})
	warned(t, p.Summary, "the unit given for phase was not used")
	warned(t, p.Summary, "the value given for tx was not used")
	same(t, len(p.Warnings), 2)
}

func TestSimulatedRowsWithoutTheirHeaderStaySimulated(t *testing.T) {
	for _, row := range []string{"1,a,b,-50,,,Simulated\n", "1,a,b,-50,,,3,0.5,Simulated\n"} {
		_, s, err := readAll(save(t, "f", row), Options{Format: "exchange"})
		expect.NoError(t, err)
		same(t, s.Simulated, true)
		same(t, len(s.Warnings), 0)
	}
}

func TestAnR700sTimesAreDatesHoweverLongAReadWasQueued(t *testing.T) {
	event := `{"timestamp":"2025-01-02T03:09:00Z","tagInventoryEvent":{"epcHex":"AA01","antennaPort":1,"peakRssiCdbm":-5000,"lastSeenTime":"2025-01-02T03:04:05Z"}}`
	p := Look(save(t, "f", event), Options{})
	same(t, p.Clock.Format(p.Readings[0].T), "2025-01-02T03:04:05Z")
}

func TestTruthAndNodesTakeOptions(t *testing.T) {
	own := save(t, "own.csv", "When;Wer;Across;Along\n500;ann;100;200\n")
	o := Options{Columns: map[string]string{"t": "When", "target": "2", "x": "Across", "y": "along"}, Units: map[string]string{"t": "ms", "x": "cm"}}
	asks(t, LookFor(OfTruth, own, Options{}).Problem, "--column t=")
	same(t, LookFor(OfTruth, own, o).Positions, []site.TruthRow{{T: 0.5, Target: "ann", Point: site.Point{X: 1, Y: 2}}})
	same(t, nodesIn(t, own, Options{Columns: map[string]string{"id": "Wer", "x": "4", "y": "3"}, Units: map[string]string{"y": "cm"}, Values: map[string]string{"kind": "tag"}}), "ann tag 2,1,NaN")

	walk := save(t, "walk.csv", viconWalk)
	same(t, truthIn(t, walk, Options{Only: []string{"RASI"}}), "0 ann 1.2,2; 0.02 ann 1.3,2")
	same(t, truthIn(t, walk, Options{Columns: map[string]string{"x": "ann:LASI Y", "y": "3"}}), "0 1 2,1; 0.02 1 2,1.1")
	refused(t, LookFor(OfTruth, walk, Options{Only: []string{"cy"}}).Problem, "it has ann:LASI, ann:RASI, bob:HEAD")

	same(t, truthIn(t, save(t, "two.csv", "t,tag,x,y\n0,a,1,2\n0,b,5,6\n"), Options{Only: []string{"b"}}), "0 b 5,6")
	refused(t, LookFor(OfTruth, save(t, "one.csv", "t,tag,x,y\n0,a,1,2\n"), Options{Only: []string{"b"}}).Problem, "holds no positions of b")
	refused(t, Look(save(t, "z.json", zebraEvent), Options{Columns: map[string]string{"rx": "2"}}).Problem, "no column can be chosen for rx")
	for start, text := range map[string]string{
		"2025-01-02T03:04:05.5+01:00":  tabs(qtmTitle + "Time|a X|a Y|a Z\n0.5|1|2|3\n"),
		"2025-01-02T15:04:05.25+01:00": "Format Version,1.23,Capture Start Time,2025-01-02 03.04.05.250 PM,Length Units,Meters\n,Type,Marker,Marker,Marker\n,Name,m,m,m\n,,Position,Position,Position\nFrame,Time,X,Y,Z\n0,0,1,1,1\n",
	} {
		p := LookFor(OfTruth, save(t, "take", text), Options{Zone: "+01:00"})
		same(t, p.Clock.Format(p.Positions[0].T), start)
	}

	same(t, nodesIn(t, save(t, "config.yaml", house), Options{Only: []string{"top"}}), "loft radio 3,4,1.5")
	points := save(t, "points.txt", "1,20.5,10.5,1.5,tag\n")
	same(t, nodesIn(t, points, Options{Format: "pnezd"}), "1 tag 10.5,20.5,1.5")
	same(t, nodesIn(t, points, Options{Format: "penzd"}), "1 tag 20.5,10.5,1.5")
	refused(t, Options{Format: "wigle"}.ValidateFor(OfTruth), `no format "wigle" of truth`)
}

func TestAListOfObjectsOnOneLongLine(t *testing.T) {
	const n = 3 * lines.MaxLine / len(zebraEvent)
	text := "[" + strings.Repeat(zebraEvent+", ", n)
	all, s, err := readAll(save(t, "list.json", text+zebraEvent+"]"), Options{})
	expect.NoError(t, err)
	same(t, len(all), n+1)
	same(t, s.Clock, site.Clock{Calendar: true, Offset: 3600})
	_, _, err = readAll(save(t, "list.json", text+`{"rx":"a"}]`), Options{})
	refused(t, err, fmt.Sprint("line 1, object ", n+1))
}

func TestTargetsStampedAMomentApartAreOneUpdate(t *testing.T) {
	for text, want := range map[string]string{
		"0,a\n0.001,b\n0.002,c\n0.1,b\n0.101,a\n":   "0 abc; 0.1 ba",
		"0,a\n0.03,b\n0.2,a\n0.23,b\n0.4,b\n":       "0 ab; 0.2 ab; 0.4 b",
		"0,a\n0.001,a\n0.002,b\n0.003,b\n":          "0 a; 0.001 a; 0.002 b; 0.003 b",
		"0,a\n0.1,a\n0.101,\n0.102,b\n0.2,b\n":      "0 a; 0.1 a; 0.101 ; 0.102 b; 0.2 b",
		"0,a\n0.1,a\n0.11,b\n0.11,a\n0.21,a\n1,c\n": "0 a; 0.1 a; 0.11 ba; 0.21 a; 1 c",
	} {
		rows := edit(text, ",\n", ",,,\n", "\n", ",1,2\n")
		track, _, err := Tracks(save(t, "tracks.csv", "t,target,x,y\n"+rows))
		expect.NoError(t, err)
		var got []string
		for _, u := range track {
			spelled := fmt.Sprint(u.T, " ")
			for _, p := range u.People {
				spelled += p.Target
			}
			got = append(got, spelled)
		}
		same(t, strings.Join(got, "; "), want)
	}
}

func TestAnESP32sClocks(t *testing.T) {
	const turn = 1 << 32
	tool := func(micros int64, seconds string) string {
		return fmt.Sprintf("CSI_DATA,AP,02:00:00:00:00:01,-50,11,1,7,1,1,1,0,0,0,1,-93,0,6,1,%d,0,80,0,0,%s,2,[1 2 ]\n", micros, seconds)
	}
	started := func(micros ...int64) (text string) {
		for _, m := range micros {
			text += fmt.Sprintf("CSI_DATA,0,02:00:00:00:00:01,-50,11,-90,0,0,6,%d,44,0,2,0,\"[1,2]\"\n", m)
		}
		return text
	}
	for name, c := range map[string]struct {
		text     string
		times    []float64
		restarts bool
	}{
		"a turn":                      {started(turn-100_000, 150_000), []float64{0, 0.25}, false},
		"a turn printed with a sign":  {started(turn/2-100_000, -turn/2+150_000), []float64{0, 0.25}, false},
		"a restart after 50 minutes":  {started(3000e6, 1.5e6, 1.6e6), []float64{0, 1.5, 1.6}, true},
		"a restart after 5 minutes":   {started(300e6, 1.5e6, 1.6e6), []float64{0, 1.5, 1.6}, true},
		"a digit lost":                {started(3000e6, 300e6, 3000.2e6), []float64{0, 0, 0.2}, false},
		"whole seconds over a turn":   {tool(turn-100_000, "124554") + tool(150_000, "124554"), []float64{0, 0.25}, false},
		"silence of two turns":        {tool(5e6, "5.09") + tool(6e6, "8596.02"), []float64{0, 8590.9346}, false},
		"the tool restarts":           {tool(3000e6, "3000.09") + tool(2e6, "2.09") + tool(2.5e6, "2.59"), []float64{0, 2, 2.5}, true},
		"real time in six digits":     {tool(5e6, "1.76761e+09") + tool(5.25e6, "1.76761e+09"), []float64{0, 0.25}, false},
		"esp-radar restarts":          {radarLine("4294000", 4293e6, "1,1,", "AAAA") + radarLine("2700", 2e6, "1,1,", "AAAA"), []float64{0, 2}, true},
		"esp-radar's window, by date": {radarLine("2025-01-02 03:04:05.5", 9e6, "1,1,", "[1]") + radarLine("2025-01-02 03:04:06.0", 1, "1,1,", "[1]"), []float64{0, 0.5}, false},
	} {
		t.Run(name, func(t *testing.T) {
			all, s, err := readAll(save(t, "esp.log", c.text), Options{})
			expect.NoError(t, err)
			var inFile, live []float64
			decoder := NewLines(Options{})
			for i, line := range slices.Collect(strings.Lines(c.text)) {
				one, err := decoder.Decode(nil, []byte(strings.TrimSpace(line)))
				expect.NoError(t, err)
				inFile, live = append(inFile, short(all[i].T-all[0].T)), append(live, short(one[0].T-all[0].T))
			}
			same(t, inFile, c.times)
			same(t, live, c.times)
			same(t, strings.Contains(strings.Join(s.Warnings, ""), "restarted"), c.restarts)
		})
	}
}
