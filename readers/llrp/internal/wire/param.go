package wire

// param says what a parameter is. Below 128 it has a fixed length and no length
// field ("TV"). That of a custom parameter is its vendor<<32 | subtype.
type param uint64

const (
	antennaID       param = 1
	firstSeenUTC    param = 2
	firstSeenUptime param = 3
	lastSeenUTC     param = 4
	lastSeenUptime  param = 5
	peakRSSI        param = 6
	channelIndex    param = 7
	tagSeenCount    param = 8
	roSpecID        param = 9
	inventorySpecID param = 10
	tagCRC          param = 11
	tagPC           param = 12
	epc96           param = 13
	specIndex       param = 14
	accessSpecID    param = 16

	utcTimestamp         param = 128
	uptime               param = 129
	generalCapabilities  param = 137
	receiveSensitivity   param = 139
	antennaAirProtocol   param = 140
	gpioCapabilities     param = 141
	llrpCapabilities     param = 142
	regulatory           param = 143
	uhfBand              param = 144
	transmitPowerEntry   param = 145
	frequencyInformation param = 146
	hopTable             param = 147
	fixedFrequencyTable  param = 148
	roSpec               param = 177
	roBoundarySpec       param = 178
	roStartTrigger       param = 179
	roStopTrigger        param = 182
	aiSpec               param = 183
	aiStopTrigger        param = 184
	inventoryParameters  param = 186
	accessSpec           param = 207
	identification       param = 218
	keepaliveSpec        param = 220
	antennaProperties    param = 221
	antennaConfiguration param = 222
	rfReceiver           param = 223
	rfTransmitter        param = 224
	eventsAndReports     param = 226
	roReportSpec         param = 237
	contentSelector      param = 238
	tagReportData        param = 240
	epcData              param = 241
	notificationSpec     param = 244
	notificationState    param = 245
	notificationData     param = 246
	roSpecEvent          param = 249
	bufferOverflowEvent  param = 251
	exceptionEvent       param = 252
	antennaEvent         param = 255
	connectionAttempt    param = 256
	connectionClose      param = 257
	llrpStatus           param = 287
	c1g2Capabilities     param = 327
	modeTable            param = 328
	modeEntry            param = 329
	inventoryCommand     param = 330
	tagFilter            param = 331
	tagMask              param = 332
	unawareAction        param = 334
	rfControl            param = 335
	singulationControl   param = 336
	memorySelector       param = 348

	impinjRequestedData    param = Impinj<<32 | 21
	impinjSearchMode       param = Impinj<<32 | 23
	impinjFixedFrequencies param = Impinj<<32 | 26
	impinjReducedPower     param = Impinj<<32 | 27
	impinjLowDutyCycle     param = Impinj<<32 | 28
	impinjLinkMonitor      param = Impinj<<32 | 38
	impinjReportBuffer     param = Impinj<<32 | 39
	impinjContentSelector  param = Impinj<<32 | 50
	impinjEnablePhase      param = Impinj<<32 | 52
	impinjEnableRSSI       param = Impinj<<32 | 53
	impinjPhase            param = Impinj<<32 | 56
	impinjRSSI             param = Impinj<<32 | 57
	impinjEnableDoppler    param = Impinj<<32 | 67
	impinjDoppler          param = Impinj<<32 | 68

	zebraRequestedData   param = Zebra<<32 | 51
	zebraDefaultSpec     param = Zebra<<32 | 102
	zebraFilterList      param = Zebra<<32 | 255
	zebraTransmitDelay   param = Zebra<<32 | 511
	zebraAntennaConfig   param = Zebra<<32 | 703
	zebraContentSelector param = Zebra<<32 | 708
	zebraPhase           param = Zebra<<32 | 709
	zebraQueryConfig     param = Zebra<<32 | 710
)

// fixedLength is the length of each TV parameter's value. The last two are of LLRP 1.1.
var fixedLength = [128]uint8{
	1: 2, 2: 8, 3: 8, 4: 8, 5: 8, 6: 1, 7: 2, 8: 2, 9: 4, 10: 2,
	11: 2, 12: 2, 13: 12, 14: 2, 15: 2, 16: 4, 17: 2, 18: 4, 19: 2, 20: 2,
}

const (
	// topBit is where a one-bit field lies in its byte.
	topBit = 0x80
	// gen2 is the air protocol of UHF tags.
	gen2 = 1
)
