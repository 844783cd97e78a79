package archive

import (
	"bytes"
	"encoding/binary"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/mdz/mdz/internal/container/checksum"
	"github.com/mdz/mdz/internal/fallback/deflate"
)

// The limits of a chunk.
const (
	maxChunkEntries = 512
	// maxChunkNames limits the names and targets of a chunk together.
	maxChunkNames = 3 * maxNameBytes
	// maxChunkBytes limits a chunk both packed and unpacked.
	maxChunkBytes = 256 << 10
	// A bound is a path that is cut to this size.
	maxBoundBytes = 255
)

// opaqueFlag is added to the kind of an entry that is Opaque.
const opaqueFlag = 16

// A chunk is what the table's directory says of a run of entries.
type chunk struct {
	count int
	// The entries lie in the text from start to end.
	start, end int64
	// Every entry's path, once it is cut to a bound, is from low to high in the order of bytes.
	low, high string
	// elsewhere says that some entry has textElsewhere.
	elsewhere bool

	packed *io.SectionReader
	sum    uint32
}

func bound(path string) string { return path[:min(len(path), maxBoundBytes)] }

// summarise sets what the directory says of the entries themselves.
func (c *chunk) summarise(entries []Entry) {
	c.count = len(entries)
	c.start = entries[0].Start
	c.low = bound(entries[0].Path)
	c.high = c.low
	c.elsewhere = false
	for i := range entries {
		c.low = min(c.low, bound(entries[i].Path))
		c.high = max(c.high, bound(entries[i].Path))
		c.elsewhere = c.elsewhere || entries[i].textElsewhere()
	}
}

// describes reports whether the directory told the truth of these entries, since look-ups rely on it.
func (c *chunk) describes(entries []Entry) bool {
	if len(entries) != c.count {
		return false
	}
	found := *c
	found.summarise(entries)
	return found == *c
}

func packChunk(entries []Entry) chunk {
	packed := packColumns(columnsOf(entries))
	c := chunk{packed: io.NewSectionReader(bytes.NewReader(packed), 0, int64(len(packed))), sum: checksum.Of(packed)}
	c.summarise(entries)
	// The bounds must not keep long names in memory.
	c.low = strings.Clone(c.low)
	c.high = strings.Clone(c.high)
	return c
}

// columnsOf sorts the fields into three kinds, since each packs better with codes of its own.
func columnsOf(entries []Entry) (names, sizes, details []byte) {
	last := &Entry{Kind: Other, Offset: entries[0].Start}
	for i := range entries {
		e := &entries[i]
		shared := sharedPrefix(last.Name, e.Name)
		names = appendNumber(names, len(last.Name)-shared)
		names = append(names, e.Name[shared:]...)
		names = append(names, 0)
		if e.HasContent() {
			sizes = appendNumber(sizes, e.Size)
		} else if e.Kind == Symlink || e.Kind == HardLink {
			names = appendCounted(names, e.Link)
		}
		details = appendDetails(details, e, last)
		last = e
	}
	return names, sizes, details
}

func packColumns(columns ...[]byte) (packed []byte) {
	for _, column := range columns {
		packed = appendNumber(packed, len(column))
		for piece := range slices.Chunk(column, deflate.WindowBytes) {
			packed = appendCounted(packed, deflate.Compress(piece))
		}
	}
	return packed
}

func appendDetails(out []byte, e, last *Entry) []byte {
	kind := int(e.Kind)
	if e.Opaque {
		kind += opaqueFlag
	}
	out = appendNumber(out, kind)
	out = appendNumber(out, int(e.Permissions))
	out = appendNumber(out, (e.Start-last.knownEnd())/blockBytes)
	out = appendNumber(out, (e.Offset-e.Start)/blockBytes)
	out = binary.AppendVarint(out, e.Seconds-last.Seconds)
	return appendNumber(out, int(e.Nanoseconds))
}

func sharedPrefix(a, b string) int {
	n := 0
	for n < len(a) && n < len(b) && a[n] == b[n] {
		n++
	}
	return n
}

// unpack is the reverse of packChunk.
func (c *chunk) unpack(packed []byte) ([]Entry, error) {
	in := fields{rest: packed}
	names := expandColumn(&in)
	sizes := expandColumn(&in)
	details := expandColumn(&in)
	if !in.usedUp() {
		return nil, invalid("a chunk that does not unpack")
	}

	entries := make([]Entry, c.count)
	last := &Entry{Kind: Other, Offset: c.start}
	allNames := 0
	for i := range entries {
		e := &entries[i]
		c.readDetails(&details, e, last)
		dropped := int(names.number(int64(len(last.Name))))
		e.Name = last.Name[:len(last.Name)-dropped] + string(names.terminated())
		e.Path = Clean(e.Name)
		if e.HasContent() {
			e.Size = sizes.number(maxFileBytes)
		} else if e.Kind == Symlink || e.Kind == HardLink {
			e.Link = string(names.counted(maxNameBytes))
		}
		allNames += len(e.Name) + len(e.Link)
		if allNames > maxChunkNames || !e.fitsBefore(c.end) {
			return nil, invalid("an impossible entry")
		}
		last = e
	}
	if !names.usedUp() || !sizes.usedUp() || !details.usedUp() {
		return nil, invalid("an invalid chunk")
	}
	return entries, nil
}

func (c *chunk) readDetails(details *fields, e, last *Entry) {
	kind := details.number(2*opaqueFlag - 1)
	e.Kind = Kind(kind % opaqueFlag)
	e.Opaque = kind >= opaqueFlag
	e.Permissions = uint16(details.number(permissionBits))
	e.Start = last.knownEnd() + blockBytes*details.number(c.end/blockBytes)
	e.Offset = e.Start + blockBytes*details.number(c.end/blockBytes)
	e.Seconds = last.Seconds + details.signed()
	e.Nanoseconds = int32(details.number(int64(time.Second) - 1))
}

// fitsBefore reports whether a tar file could hold such an entry before that place.
// Since headers hold the names, a small text cannot have a vast table.
func (e *Entry) fitsBefore(end int64) bool {
	switch {
	case e.Kind >= kinds || len(e.Name) > maxNameBytes:
		return false
	case e.Offset-e.Start < int64(max(blockBytes, len(e.Name)+len(e.Link))):
		return false
	case e.Kind == Regular:
		return e.Offset+e.Size <= end
	default:
		return e.Offset <= end
	}
}

func expandColumn(in *fields) fields {
	size := int(in.number(maxChunkBytes))
	// The byte to spare shows a piece that is too long.
	column := make([]byte, size+1)
	for at := 0; at < size && !in.bad; at += deflate.WindowBytes {
		want := min(size-at, deflate.WindowBytes)
		piece, ok := deflate.Expand(in.counted(maxChunkBytes), column[at:at+want+1])
		in.bad = in.bad || !ok || len(piece) != want
	}
	return fields{rest: column[:size]}
}
