// Package index builds and reads a segment's search index, which tells the few groups of blocks
// that may hold a literal from the many that cannot. It knows neither framing nor methods.
//
// A group is about 1 MiB of whole lines. Its text is spelled without letter case (spell.go), and the
// spelling's grams (grams.go) are hashed to keys, which go into Bloom filters (filter.go).
// Opening a segment costs far more than unpacking one more group of it, so besides each group's
// filters there is one for the whole segment, in which a gram that many groups share is paid for once.
// The filters are stored in stripes, so that one page answers a key for every group:
//
//	header | page 0: segment, group 0, group 1, ..., checksum | page 1: the same | ...
//
// docs/format.md has the layout in full.
package index

import (
	"encoding/binary"
	"errors"
	"io"

	"github.com/mdz/mdz/internal/machine/kernel"
)

// The layout.
const (
	layoutNumber = 1
	maxGroups    = 64 // so that a set of them is a uint64
	maxPageBits  = 7
	maxPageBytes = 16 << 10

	leadBytes   = 8 + filterBytes // layout number, page bits, group count, flags, text checksum, filter
	filterBytes = 4               // stripe width, probes, kept lots
	entryBytes  = 9 + int(groupKinds)*filterBytes
	sumBytes    = 4
)

// The flags of the whole index.
const (
	flagMayBeUTF16 = 1 << iota
	flagMarksEscapes
)

// The flags of a group. Its escapeSet follows them.
const (
	flagOpen = 1 << iota
	flagNUL
	flagNotUTF8
)

// The reasons why an index cannot be used.
var (
	ErrDamaged = errors.New("the search index is not well formed")
	ErrLayout  = errors.New("the search index needs a newer mdz")
)

// A Group is a run of blocks. Every group of a segment but the last ends with a newline.
type Group struct {
	Bytes, Newlines int64
	// Open says that the last byte is not a newline.
	Open    bool
	HasNUL  bool
	NotUTF8 bool

	escapes escapeSet
	filters [groupKinds]filter
}

// An Index is the header of a stored index. It reads the pages as look-ups need them.
type Index struct {
	// TextSum is the checksum of the text that was indexed.
	TextSum uint32
	// MayBeUTF16 says that the text's first byte is that of a UTF-16 byte-order mark.
	MayBeUTF16 bool
	Groups     []Group

	// unindexed holds the groups of which no filter speaks, not even the segment's.
	unindexed GroupSet
	// whole is the filter of the segment's long grams.
	whole    filter
	stored   io.ReaderAt
	pageBits int
	// pageBytes is the size of all the stripes in a page.
	pageBytes int
	headerSum uint32
}

func headerBytes(groups int) int { return leadBytes + groups*entryBytes + sumBytes }

// pageOffset returns where a page starts. That of the page after the last is the size of the index.
func (x *Index) pageOffset(page int) int {
	return headerBytes(len(x.Groups)) + page*(x.pageBytes+sumBytes)
}

// pageSum ties a page to its place, and to the header.
func (x *Index) pageSum(page int, stripes []byte) uint32 {
	return kernel.CRC32C(0, stripes) ^ (x.headerSum + uint32(page))
}

// placeStripes lays the filters' stripes end to end.
func (x *Index) placeStripes() {
	x.pageBytes = x.whole.stripeBytes
	for g := range x.Groups {
		for k := range groupKinds {
			f := &x.Groups[g].filters[k]
			f.salt = uint32(g)
			f.offset = x.pageBytes
			x.pageBytes += f.stripeBytes
		}
	}
}

func flagIf(set bool, flag byte) byte {
	if set {
		return flag
	}
	return 0
}

// appendHeader leaves out the header's checksum.
func (x *Index) appendHeader(out []byte) []byte {
	out = append(out, layoutNumber, byte(x.pageBits), byte(len(x.Groups)), flagIf(x.MayBeUTF16, flagMayBeUTF16)|flagMarksEscapes)
	out = binary.LittleEndian.AppendUint32(out, x.TextSum)
	out = x.whole.append(out)
	for _, g := range x.Groups {
		out = binary.LittleEndian.AppendUint32(out, uint32(g.Bytes))
		out = binary.LittleEndian.AppendUint32(out, uint32(g.Newlines))
		out = append(out, flagIf(g.Open, flagOpen)|flagIf(g.HasNUL, flagNUL)|flagIf(g.NotUTF8, flagNotUTF8)|byte(g.escapes))
		for _, f := range g.filters {
			out = f.append(out)
		}
	}
	return out
}

// Open reads and checks the header of the index of size bytes in stored.
func Open(stored io.ReaderAt, size int64) (*Index, error) {
	if size < int64(headerBytes(1)) {
		return nil, ErrDamaged
	}
	header := make([]byte, min(size, int64(headerBytes(maxGroups))))
	if n, err := stored.ReadAt(header, 0); n < len(header) {
		return nil, err
	}
	if header[0] != layoutNumber {
		return nil, ErrLayout
	}
	groups := int(header[2])
	if groups == 0 || headerBytes(groups) > len(header) {
		return nil, ErrDamaged
	}
	sumAt := headerBytes(groups) - sumBytes
	x := &Index{
		TextSum:    binary.LittleEndian.Uint32(header[4:]),
		MayBeUTF16: header[3]&flagMayBeUTF16 != 0,
		Groups:     make([]Group, groups),
		whole:      parseFilter(header[8:]),
		stored:     stored,
		pageBits:   int(header[1]),
		headerSum:  binary.LittleEndian.Uint32(header[sumAt:]),
	}
	for g := range x.Groups {
		x.Groups[g] = parseGroup(header[leadBytes+g*entryBytes:])
		if header[3]&flagMarksEscapes == 0 {
			x.Groups[g].escapes = allEscapes
		}
		if x.Groups[g].filters == ([groupKinds]filter{}) {
			x.unindexed |= 1 << g
		}
	}
	x.placeStripes()
	if kernel.CRC32C(0, header[:sumAt]) != x.headerSum || !x.isPossible() || int64(x.pageOffset(1<<x.pageBits)) != size {
		return nil, ErrDamaged
	}
	return x, nil
}

func parseGroup(entry []byte) Group {
	flags := entry[8]
	g := Group{
		Bytes:    int64(binary.LittleEndian.Uint32(entry)),
		Newlines: int64(binary.LittleEndian.Uint32(entry[4:])),
		Open:     flags&flagOpen != 0,
		HasNUL:   flags&flagNUL != 0,
		NotUTF8:  flags&flagNotUTF8 != 0,
		escapes:  escapeSet(flags) & allEscapes,
	}
	for k := range g.filters {
		g.filters[k] = parseFilter(entry[9+k*filterBytes:])
	}
	return g
}

func (x *Index) isPossible() bool {
	for i, g := range x.Groups {
		if g.Bytes == 0 || g.Newlines > g.Bytes || g.Open && i < len(x.Groups)-1 {
			return false
		}
		for _, f := range g.filters {
			if !f.isPossible() {
				return false
			}
		}
	}
	return x.whole.isPossible() && x.pageBits <= maxPageBits && x.pageBytes <= maxPageBytes
}

// readPage returns a page's checked stripes, in buffer if that is long enough.
func (x *Index) readPage(page int, buffer []byte) ([]byte, error) {
	buffer = resize(buffer, x.pageBytes+sumBytes)
	if n, err := x.stored.ReadAt(buffer, int64(x.pageOffset(page))); n < len(buffer) {
		return nil, err
	}
	stripes := buffer[:x.pageBytes]
	if x.pageSum(page, stripes) != binary.LittleEndian.Uint32(buffer[x.pageBytes:]) {
		return nil, ErrDamaged
	}
	return stripes, nil
}

// CheckPages reads every page.
func (x *Index) CheckPages() (err error) {
	var buffer []byte
	for page := 0; page < 1<<x.pageBits && err == nil; page++ {
		buffer, err = x.readPage(page, buffer)
	}
	return err
}
