// Package copies repeats earlier tokens of a block.
//
// A copy is a mark among the codewords, which tells its kind and about how long
// it is. The rest of its length, and its distance if that is new, follow in the
// block's side stream. Both count tokens. Whatever a copy repeats stood as a
// codeword earlier in the block, so a search still finds its block by the codewords.
package copies

import (
	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/words/entropy"
)

// A copy's kind says that its distance is in the side stream, or is one of the last few again.
const (
	newDistance = 0
	remembered  = kernel.RememberedLanes
	kinds       = 1 + remembered
)

// Lengths and distances are stored less one.
const (
	lengthPrecision   entropy.Precision = 3
	distancePrecision entropy.Precision = 3
)

const (
	lengthClasses   = 60
	maxLength       = 1 << 16
	distanceSymbols = 84
	maxDistanceBits = 22
	// Short copies pay only if they are near, so the first length classes have distance tables of their own.
	distanceContexts = 8

	// Marks is the number of marks that copies take. They are the first of a vocabulary.
	Marks = kinds * lengthClasses
)

func markOf(kind, lengthClass int) uint32 { return uint32(lengthClass*kinds + kind) }

func kindOf(mark uint32) uint32  { return mark % kinds }
func classOf(mark uint32) uint32 { return mark / kinds }

func distanceContext(lengthClass uint32) uint32 { return min(lengthClass, distanceContexts-1) }

// recent holds the last distances, latest first.
type recent = [remembered]uint32

// atFirst is what is remembered at the start of a block.
var atFirst = recent{1, 2, 3}

// A Copy is, from the top, its distance (24 bits), its length (24) and its mark (16).
type Copy uint64

const (
	distanceShift = 40
	lengthShift   = 16
)

func newCopy(kind, length, distance uint32) Copy {
	class, _, _ := lengthPrecision.Split(uint64(length - 1))
	return Copy(distance)<<distanceShift | Copy(length)<<lengthShift | Copy(markOf(int(kind), class))
}

func (c Copy) distance() uint32 { return uint32(c >> distanceShift) }
func (c Copy) length() uint32   { return uint32(c>>lengthShift) & (1<<24 - 1) }

// isNew reports whether the copy's distance is stored, and context tells with which table.
func (c Copy) isNew() bool  { return kindOf(c.mark()) == newDistance }
func (c Copy) context() int { return int(distanceContext(classOf(c.mark()))) }

func (c Copy) mark() uint32 { return uint32(uint16(c)) }

// An Encoder writes the copies of a segment to side streams.
type Encoder struct{ codes entropy.Codes }

// NewEncoder makes codes for the copies of all the blocks, and writes their tables.
func NewEncoder(a *arena.Arena, blocks [][]Copy, tables *entropy.Writer) Encoder {
	tally := entropy.NewTally(a, distanceContexts, distanceSymbols)
	tally.Longest = kernel.DistanceBits
	for _, block := range blocks {
		for _, c := range block {
			if c.isNew() {
				tally.AddNumber(c.context(), distancePrecision, uint64(c.distance()-1))
			}
		}
	}
	return Encoder{tally.WriteTables(tables)}
}

// Write writes what the marks of a block's copies leave open.
func (e Encoder) Write(out *entropy.Writer, block []Copy) {
	for _, c := range block {
		_, extra, n := lengthPrecision.Split(uint64(c.length() - 1))
		out.Bits(uint32(extra), n)
		if c.isNew() {
			e.codes.WriteNumber(out, c.context(), distancePrecision, uint64(c.distance()-1))
		}
	}
}
