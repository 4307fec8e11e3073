package shadow

// settings holds every number that was chosen by trying it on recordings.
// docs/methods/shadow.md says how. Evidence and odds are natural logarithms,
// variances are of a one-way amplitude ratio, and units are metres and seconds.
type settings struct {
	bodySettings
	errorSettings
	motionSettings
	existenceSettings
	roomSettings
}

// byClarity is a setting with one value for a room in which reflections rule,
// one for a room in which the direct ray does, and a line between them.
type byClarity [2]float64

func (s byClarity) at(clarity float64) float64 { return lerp(s[0], s[1], clarity) }

// byMedium is a setting with one value for radios and one for tags.
type byMedium [2]float64

// bodySettings say what a body does to a link, and how that is learned.
type bodySettings struct {
	// radio and rfid are the terms that tracking starts from, and doubt how far
	// a room's own may lie from them, as standard deviations.
	radio, rfid, doubt body
	// clearRadio takes the place of radio if the baseline's channels show little fading.
	clearRadio body
	// quirkDoubt is the same for one path's terms.
	quirkDoubt quirk
	// A body's loss and its core variance fall by e over these excess paths.
	lossReach, coreReach float64
	// The variance that it scatters goes as (length / ((d₁+nearField)·(d₂+nearField)))^scatterFall.
	nearField, scatterFall byMedium
	// channelFade and pathFade are the dB by which variance falls for each dB that
	// a channel lies above its path's mean, and a path above the path-loss law.
	channelFade, pathFade byMedium
	// fadeSlope is the share by which a channel's mean loss grows for each of those dB.
	fadeSlope float64
	// saturation is the inverse of the most variance that any crowd brings.
	saturation float64
	// rice is the share of that variance that fills a deep shadow, and riceSaturation the inverse of the most that does in a group.
	rice, riceSaturation float64

	// recall is the time over which lessons fade, and youth how much sooner the first ones do.
	recall, youth float64
	// diffuseLesson and diffuseQuirk are the weights of lessons where reflections rule.
	// There the tracker's own places are biased, and teach the model to agree with them.
	diffuseLesson float64
	diffuseQuirk  quirk
	// crowdLesson scales how much less is learned as shadows overlap.
	crowdLesson float64
	// senseLesson is the weight of a lesson about the sign of phase, and convinced
	// bounds their sum, so that a mistake can be undone.
	senseLesson, convinced float64
}

// errorSettings say how far the readings are believed.
type errorSettings struct {
	// tails is ν, the degrees of freedom of the errors.
	tails float64
	// errorMemory is how long an error of the model lasts on one channel, among reflections.
	errorMemory float64
	// pooledLoss is the weight there of the loss of all a path's channels together.
	pooledLoss float64
	// fewPaths is the number of paths at which half the noise is held back there.
	fewPaths float64
	// doubtShare scales the variance that comes of not knowing where the others are.
	doubtShare float64
	// temper scales log-likelihoods, since neighbouring paths err together. It is halved at crowdedPaths.
	temper, crowdedPaths float64
	// A place is weighed the less as shadows overlap, and by stillTemper once someone stands.
	overlap, stillTemper float64
	// longestFrame is the length of a frame among reflections.
	longestFrame float64
	// reach is the excess path past which a link does not weigh a person's exact place.
	reach byClarity
}

// motionSettings say how people move.
type motionSettings struct {
	// What someone who stands does each second: walk on as before, or at a new
	// pace. Both are halved when they have stood for settles.
	resumes, startsAfresh, settles float64
	// stops is what a walker does each second, and the next two what they do each metre.
	stops, changesPace, turns float64
	// Those change the logarithm of speed, and the heading, by about so much.
	paceStep, turnAngle float64
	// wander is the share of speed by which velocity drifts in a second, and shuffle how far position does.
	wander, shuffle float64
	// hops is how often, each second, a particle tries a place about a hop away.
	hops, hop float64
	// A particle's size changes by these steps, its radius keeps this share of
	// its difference from the usual, and it tries a new size so often each second.
	heightStep, radiusStep, keepRadius, reshapes float64
	// personalSpace is how near two people come, and repulsion the evidence lost
	// for each second in another's very place. The next two are the same for the floor's edge.
	personalSpace, repulsion byClarity
	wallSpace, wallCost      float64
	// Within threshold of a door nobody stands, and walkers are purpose times as steady.
	threshold, purpose float64
	// edgeExit is the chance of leaving on meeting the edge of a floor that has no doors.
	edgeExit float64
	// mingles is how near two people must come, beyond their doubt, to be mistaken for each other.
	mingles byClarity
}

// existenceSettings say who is counted.
type existenceSettings struct {
	// The odds against a newcomer: at a door, at the edge and in the middle of a
	// floor with no doors, away from the doors of one that has some, and while
	// the room's people are not yet known.
	atDoor, atEdge, inside, fromNowhere, atStart float64
	// inCompany takes the place of fromNowhere beside someone else, who may have hidden
	// the newcomer at the door, and inGroup does in a group.
	inCompany, inGroup float64
	// suspicion is the time between looks for such a one, with one person in the room.
	suspicion float64
	// doorFall is how fast those odds rise, for each metre from a way in.
	doorFall float64
	// stepIn is how far someone must come from a door to be counted.
	stepIn float64
	// certainty is the most odds that anyone can have, with no doors and with some.
	certainty, certaintyWithDoors float64
	// leak is the odds that someone unseen loses each second.
	leak float64
	// fastestProof is the most evidence that one second can bring, so that no single jolt makes a person.
	fastestProof float64
	// The rivals: a room that is rougher than its model by this factor on the variance, and a faint copy of this size.
	rougher, faintCopy byClarity
	// shrunkLeak is added to it for the smallest body, alone.
	shrunkLeak float64
	// probation is how long someone found far from a door waits to be counted.
	probation float64
	// fewNeighbours is the most who are no group yet.
	fewNeighbours float64
	// repeated scales the evidence about someone who stands beside another who does.
	repeated float64
	// A trial ends when it has lost failedTrial, but one beside a group not within grace.
	failedTrial, grace float64
	// merged scales the evidence against someone who is close to another.
	merged float64
	// promising is the odds at which the search starts a trial. The others make
	// way for it once it has gained headStart, as if it had odds of up to trialOdds.
	promising, headStart byClarity
	trialOdds            float64
	// A newcomer takes over a track with less support than unsupported, if they lead it by relocation.
	unsupported, relocation float64
	// remembered is how long someone who was lost is looked for.
	remembered float64
}

// roomSettings say how things are told from people, and how the background follows them.
type roomSettings struct {
	// calmJitter and swayedJitter are the variance of a channel, in units of its noise,
	// without and with a person who sways on it. Walkers hide it if they add more than unmasked.
	calmJitter, swayedJitter, unmasked float64
	// restlessChannels is how many swayed channels show a person.
	restlessChannels float64
	// masking is the share of the others' stir that is allowed for.
	masking float64
	// patience is how long someone who has walked may be quite still before they are
	// taken for a thing, and firstPatience the same for someone who never has.
	patience, firstPatience float64
	// staleAfter is the time for which a steady error must last to be taken for a change of the room.
	staleAfter float64
	// standingError is how many times their variance someone who stands may explain, as a steady error.
	standingError float64
	// A group's shadows are never all explained. In the thick of one, signs of a thing
	// or of a changed room count for only this share.
	underGroup float64

	// sigma adds up three errors: widening times the particles' own; the way walked in lag; and lasting
	// times that of one look, more by stillLasting once someone stands and by crowded as shadows overlap.
	widening, stillLasting, crowded float64
	lag                             byMedium
	lasting                         byClarity
}

var defaults = settings{
	bodySettings{
		radio:      body{direct: 0.4, keen: 0.1, loss: 0.18, core: -2.7, shade: -3.6, scatter: -2.55},
		clearRadio: body{direct: 0.55, keen: 0.25, loss: 0.14, core: -3.3, shade: -3.6, scatter: -3.1},
		rfid:       body{direct: 0.62, keen: 0.5, loss: 0.05, core: -4.2, shade: -3, scatter: -3.5},
		doubt:      body{direct: 0.2, keen: 0.1, loss: 0.03, core: 0.8, shade: 0.6, scatter: 0.4},
		quirkDoubt: quirk{ownDepth: 0.1, ownSkew: 0.1, ownShade: 0.8, ownScatter: 0.2},
		lossReach:  0.14, coreReach: 0.12, nearField: byMedium{0.35, 0.15}, scatterFall: byMedium{2.15, 1.5},
		channelFade: byMedium{0.7, 1.3}, pathFade: byMedium{0.7, 1.1}, fadeSlope: 0.27, saturation: 0.3, rice: 0.65, riceSaturation: 8,
		recall: 120, youth: 2, diffuseLesson: 0.005, diffuseQuirk: quirk{ownDepth: 0.35, ownShade: 1, ownScatter: 0.5},
		crowdLesson: 4, senseLesson: 0.15, convinced: 20,
	},
	errorSettings{
		tails: 7, errorMemory: 0.3, pooledLoss: 30, fewPaths: 80, doubtShare: 1.4, temper: 0.75, crowdedPaths: 1000,
		overlap: 3, stillTemper: 0.5, longestFrame: 0.2, reach: byClarity{4, 0.4},
	},
	motionSettings{
		resumes: 0.4, startsAfresh: 0.1, settles: 30, stops: 0.1, changesPace: 0.15, turns: 0.7, paceStep: 0.6, turnAngle: 1,
		wander: 0.22, shuffle: 0.03, hops: 0.07, hop: 0.3, heightStep: 0.03, radiusStep: 0.04, keepRadius: 0.95, reshapes: 0.05,
		personalSpace: byClarity{0.6, 0.45}, repulsion: byClarity{8, 5}, wallSpace: 0.25, wallCost: 15,
		threshold: 1, purpose: 2, edgeExit: 0.45, mingles: byClarity{1, 0},
	},
	existenceSettings{
		atDoor: 2, atEdge: 6, inside: 12, fromNowhere: 11, atStart: 6, inCompany: 7, inGroup: 3, suspicion: 2, doorFall: 6, stepIn: 0.55,
		certainty: 14, certaintyWithDoors: 24, leak: 0.3, fastestProof: 20,
		rougher: byClarity{1.5, 1.4}, faintCopy: byClarity{0.36, 0.35}, merged: 0.5, shrunkLeak: 15, probation: 1, fewNeighbours: 2.5, repeated: 0.3, failedTrial: 2, grace: 0.7,
		promising: byClarity{1, -3}, headStart: byClarity{5, 1}, trialOdds: 2, unsupported: 4, relocation: 6, remembered: 12,
	},
	roomSettings{
		calmJitter: 1, swayedJitter: 2.5, unmasked: 0.5, restlessChannels: 0.3, masking: 0.5,
		patience: 28, firstPatience: 32, staleAfter: 11, standingError: 4, underGroup: 0.05,
		widening: 0.68, lag: byMedium{0.095, 0.125}, lasting: byClarity{1.5, 0.15}, stillLasting: 3.2, crowded: 20,
	},
}
