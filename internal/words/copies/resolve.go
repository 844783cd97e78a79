package copies

import (
	"math"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/words/entropy"
)

// Slack is the room that Resolve needs past its parts, and past the limit of its output.
const Slack = kernel.ResolveSlack

// Parts are resolved this many at a time, which keeps the lists between the steps in the cache.
const batchParts = 512

// SideSlack is the room that a side stream needs after it, for a batch that reads past its end.
const SideSlack = batchParts*kernel.MostCopyBits/8 + 16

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

// A Resolver resolves the copies of one block.
type Resolver struct {
	code     *kernel.CopyCode
	state    kernel.Resolver
	sideBits uint64
}

// NewResolver starts a block, whose tokens may fill out but for Slack. The side stream has SideSlack more within its capacity.
func (d *Decoder) NewResolver(side []byte, out []uint32) Resolver {
	state := kernel.Resolver{Side: side[:len(side)+SideSlack], Last: atFirst, Out: out[:0], Limit: len(out) - Slack}
	return Resolver{(*kernel.CopyCode)(d), state, 8 * uint64(len(side))}
}

// Tokens returns all that has been resolved.
func (r *Resolver) Tokens() []uint32 { return r.state.Out }

// BitsRead returns how much of the side stream the copies have taken.
func (r *Resolver) BitsRead() uint { return uint(r.state.Place) }

// Resolve takes the block's next parts, and puts in place of each copy's mark what it repeats. It stops, and is
// not ok, at a copy from before the block, at the end of the side stream, or when the tokens would be too many.
func (r *Resolver) Resolve(parts []uint32) (ok bool) {
	var room [batchParts + kernel.SelectSlack]uint32
	for len(parts) > 0 {
		batch := parts[:min(len(parts), batchParts)]
		parts = parts[len(batch):]
		marks := room[:kernel.Select(batch, math.MinInt32+Marks, room[:])]
		if !r.state.Resolve(r.code, batch, marks) || r.state.Place > r.sideBits {
			return false
		}
		if len(marks) > 0 {
			batch = batch[marks[len(marks)-1]+1:]
		}
		if len(r.state.Out)+len(batch) > r.state.Limit {
			return false
		}
		r.state.Out = append(r.state.Out, batch...)
	}
	return true
}
