package copies

import (
	"math"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/words/entropy"
)

// Slack is the room that Resolve needs past its parts, and past the limit of its output.
const Slack = kernel.ResolveSlack

// BatchParts is how many parts are taken at a time, which keeps the lists between the steps in the cache.
const BatchParts = 1024

// SideSlack is the room that a side stream needs after it, for a batch that reads past its end.
const SideSlack = BatchParts*kernel.MostCopyBits/8 + 16

// A Decoder resolves the copies of a segment's blocks. It is safe for concurrent use.
type Decoder kernel.CopyCode

// ReadDecoder reads what NewEncoder wrote. It returns nil if that is invalid.
func ReadDecoder(a *arena.Arena, tables *entropy.Reader) *Decoder {
	distances := tables.Tables(a, distanceContexts, distanceSymbols)
	if tables.Failed() {
		return nil
	}
	d := arena.New[Decoder](a)
	for mark := range uint32(Marks) {
		base, extraBits := lengthPrecision.Base(uint(classOf(mark)))
		context := uint32(distanceContexts) // Its table stays all zeros.
		if kindOf(mark) == newDistance {
			context = distanceContext(classOf(mark))
		}
		d.Marks[mark] = kernel.CopyMark{Least: uint32(base) + 1, ExtraBits: uint32(extraBits), Table: context << kernel.DistanceBits, Kind: kindOf(mark)}
	}
	for i := range uint(distanceContexts << kernel.DistanceBits) {
		context, window := i>>kernel.DistanceBits, uint64(i%(1<<kernel.DistanceBits))
		found := distances.Lookup(context, window)
		if found == entropy.Slow {
			found = distances.Decode(context, window)
		}
		if found.Length() > kernel.DistanceBits {
			return nil
		}
		base, extraBits := distancePrecision.Base(found.Symbol())
		d.Least[found.Symbol()] = uint32(base) + 1
		d.Found[i] = kernel.NewFoundDistance(found.Symbol(), found.Length(), extraBits)
	}
	return d
}

// A Reader reads the copies of one block.
type Reader struct {
	code     *kernel.CopyCode
	state    kernel.CopyReader
	sideBits uint64
	marks    [BatchParts + kernel.SelectSlack]uint32
	copies   [BatchParts]kernel.Copy
}

// NewReader starts a block. The side stream has SideSlack more within its capacity. A nil Decoder finds no copies.
func (d *Decoder) NewReader(side []byte) Reader {
	state := kernel.CopyReader{Side: side[:len(side)+SideSlack], Last: atFirst}
	return Reader{code: (*kernel.CopyCode)(d), state: state, sideBits: 8 * uint64(len(side))}
}

// BitsRead returns how much of the side stream the copies have taken.
func (r *Reader) BitsRead() uint { return uint(r.state.Place) }

// Read takes the block's next parts, at most BatchParts. It returns the indexes of the copies' marks followed by
// the number of the parts, and the copies. If the side stream is too short it is not ok, and must not be called again.
func (r *Reader) Read(parts []uint32) (marks []uint32, copies []kernel.Copy, ok bool) {
	marks = r.marksAmong(parts)
	r.state.Read(r.code, parts, marks, r.copies[:])
	return append(marks, uint32(len(parts))), r.copies[:len(marks)], r.state.Place <= r.sideBits
}

func (r *Reader) marksAmong(parts []uint32) []uint32 {
	if r.code == nil {
		return r.marks[:0]
	}
	return r.marks[:kernel.Select(parts, math.MinInt32+Marks, r.marks[:])]
}

// A Resolver turns the parts of one block into its tokens.
type Resolver struct {
	Reader
	tokens []uint32
	limit  int
}

// NewResolver is like NewReader. The tokens may fill out but for Slack.
func (d *Decoder) NewResolver(side []byte, out []uint32) Resolver {
	return Resolver{d.NewReader(side), out[:0], len(out) - Slack}
}

// Tokens returns all that has been resolved.
func (r *Resolver) Tokens() []uint32 { return r.tokens }

// Resolve takes the block's next parts, and puts in place of each copy's mark what it repeats. It stops, and is
// not ok, at a copy from before the block, at the end of the side stream, or when the tokens would be too many.
func (r *Resolver) Resolve(parts []uint32) (ok bool) {
	for len(parts) > 0 {
		batch := parts[:min(len(parts), BatchParts)]
		parts = parts[len(batch):]
		marks := r.marksAmong(batch)
		r.tokens, ok = r.state.Resolve(r.code, r.tokens, r.limit, batch, marks, r.copies[:])
		if len(marks) > 0 {
			batch = batch[marks[len(marks)-1]+1:]
		}
		if !ok || r.state.Place > r.sideBits || len(r.tokens)+len(batch) > r.limit {
			return false
		}
		r.tokens = append(r.tokens, batch...)
	}
	return true
}
