// Package container reads and writes the framing of docs/format.md: members,
// sections, segment heads and the index. It does not look inside blocks.
//
// A Parser decodes whatever stands at an offset. A Reader uses one to walk a
// file forwards or to seek in it, and package repair uses one to find its way
// through damage.
package container

// The framing.
const (
	// Magic and a version byte start each member.
	Magic = "\x89MDZ"
	// Version is the one that is written. Every earlier one is read too.
	Version = 2
	// StartBytes is the size of the two.
	StartBytes = len(Magic) + 1

	// Mark starts each section.
	Mark = "\xf9\x8d"
	// HeaderBytes is the size of a section's header.
	HeaderBytes = 13
	// BlockMarkBytes is the size of the copy of its checksum that precedes each
	// block. It lets a block be found again after bytes were dropped or inserted.
	BlockMarkBytes = 4

	// sizeBytes is the field that ends every section but a segment's, so that a file can be walked backwards.
	sizeBytes = 4
	// tieBytes is the field that ties a search index to its segment: the checksum of that segment's
	// head. Without it, text stored at the end of one segment could pass for the index of the next.
	tieBytes = 4
)

// The kinds of section. A reader may skip any whose kind is a small letter.
const (
	KindSegment = 'S'
	KindEnd     = 'E'
	KindGuard   = 'g'
	KindParity  = 'p'
	// KindChecks stands directly after a segment, and holds a second check of each of its blocks.
	KindChecks = 'c'
	// KindSearchIndex stands directly before the segment that it covers.
	KindSearchIndex = 'i'
	// KindTimes stands directly before a search index, and records the times of its groups.
	KindTimes = 'w'
	// KindTable holds an archive's table of files. An empty one starts an archive.
	KindTable = 't'
)

// The format's limits.
const (
	MaxBodyBytes      = 32 << 20
	maxSkippableBytes = 255 << 20
	maxSegments       = 1 << 16
	MaxSegmentBytes   = 64 << 20
	maxBlocks         = 1 << 16
	MaxBlockBytes     = 4 << 20
	maxPackedBytes    = 8 * MaxBlockBytes // Each method has a lower limit of its own.
)

// The least that things take in a file. A count that needs more room than there is gets refused before it is allocated for.
const (
	// Three numbers and a checksum.
	leastTableEntryBytes = 7
	// A head with three numbers, a checksum and one entry, and then a block of one byte.
	leastSegmentBytes = HeaderBytes + 7 + leastTableEntryBytes + BlockMarkBytes + 1
)
