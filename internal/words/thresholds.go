package words

// These decide how a segment is packed, beside the table of efforts. Either choice at a threshold
// must give about the same size, or one more byte of text would cost much.

// Whether there are copies. Prose seldom repeats more than a few words, and phrases take care of those. Other text
// repeats much that stood nearby, or is full of numbers. Both show in a few samples.
const (
	repeatSamples     = 8
	repeatSampleBytes = 16 << 10
	// Lines that recur further apart are looked for in one longer sample.
	lineSampleBytes = 512 << 10
	shortestLine    = 32
	// These are thousandths of the text. An escape counts as escapeWeight digits.
	enoughRepeats = 25
	enoughDigits  = 40
	escapeWeight  = 8
	// A shorter text is left to deflate if words do not suit it, unless a code was asked for.
	shortestWithCopies = 16 << 10
	// Above the default level even prose of this size has copies, which gain a little at the price of speed.
	shortestProseWithCopies = 256 << 10
)

// How much the default level spends on copies.
const (
	// From bulkBytes on, a segment is likely to be one of many, so that speed counts for more.
	bulkBytes = 16 << 20
	// Longer blocks and a deeper search gain about 2% on source code, and up to 20% on a text with this many thousandths
	// of repeats. Such a text keeps some of them for mostFadeBytes more, and any other for less in proportion.
	// A full segment has none of them.
	manyRepeats   = 500
	mostFadeBytes = 14 << 20
	// Wide blocks are a quarter of the text, so that the threads have some to share, within these bounds.
	wideBlocks                    = 4
	leastWideBytes, mostWideBytes = 1 << 20, 2 << 20
	// wideDepth is how many more earlier places are tried for a long copy. Records gain 2 to 5% from
	// a few, which they therefore always get, and source code next to nothing.
	wideDepth, recordDepth = 16, 4
)

// The trial of the plans for numbers, and of doing without copies.
const (
	// Its text is made of pieces from all over the segment. A shorter one would mislead, so a short segment is tried whole.
	trialPieceBytes = 16 << 10
	leastTrialBytes = 64 << 10
	mostTrialBytes  = 1 << 20
	trialLevel      = 2
	// The whole text will share much of the trial's model, which therefore counts half. It counts less
	// once the text is over 2 × samplesPerShare times as long.
	samplesPerShare = 16
)

// Records without copies. Where the same lines recur all over a segment, phrases alone pack it up to a third smaller.
const (
	// This many passes shorten such a text about tenfold.
	rehearsedPasses = 8
	// Rarer phrases pay than in prose, since they are longer.
	tokensPerUseAlone = 2_600_000
)

// What a vocabulary is worth.
const (
	// From this many tokens on, prose gets short runs and a signature.
	largeVocabulary = 48 << 10
	// Words are not tried on a text of shortestUnsuited bytes if its samples are mostly new words, in these eighths.
	shortestUnsuited           = 2 << 20
	newSamples, newSampleBytes = 4, 32 << 10
	mostlyNewEighths           = 7
	// Text in a double-byte code page has one byte in strayShare that is not UTF-8, and a space before
	// fewer than one in spacedShare of its high bytes. Other code pages have spaces between their words.
	strayShare, spacedShare = 8, 16
)
