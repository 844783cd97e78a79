package repair

import (
	"bytes"
	"slices"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/container/parity"
)

// A restored is the right bytes of a stripe.
type restored struct {
	*stripe
	data []byte // padded to whole shards
	// offsets holds where each shard is in the file, or Unknown if it was rebuilt.
	offsets []int64
	// replaced is the part of the file that it stands for.
	replaced span
	// unproven says that the stripe would start too early, and nothing shows that it starts where it is put instead.
	unproven bool
}

// restore returns nil when nothing is damaged, or too much, or when sound bytes would be lost.
func (s *stripe) restore(c *cursor, floor int64, sound spans) *restored {
	restorer := s.restorer(c)
	if restorer == nil {
		return nil
	}
	r := &restored{stripe: s, data: make([]byte, s.Shards()*s.ShardBytes()), offsets: make([]int64, s.Shards())}
	whole := make([]bool, s.Shards())
	if r.collect(c, restorer, s.from, whole) {
		return nil
	}
	// Where bytes were dropped or inserted, only the late shards line up with the packets, and the early ones with what came before.
	r.collect(c, restorer, floor, whole)
	if !restorer.Restore(r.data, whole) || !r.place(c, floor, sound) {
		return nil
	}
	return r
}

func (s *stripe) restorer(c *cursor) *parity.Restorer {
	if 4*len(s.packets) < s.Packets() || int64(s.StripeBytes) > c.allowance {
		return nil
	}
	c.allowance -= int64(s.StripeBytes)
	packets := make([][]byte, s.Packets())
	for _, p := range s.packets {
		packets[p.index] = bytes.Clone(c.peek(p.offset, int64(s.PacketBytes())))
	}
	return parity.NewRestorer(s.Layout, packets)
}

// shard returns where shard i is in the stripe, without its padding.
func (r *restored) shard(i int) span {
	size := int64(r.ShardBytes())
	from := min(int64(i)*size, int64(r.StripeBytes))
	return span{from, min(from+size, int64(r.StripeBytes))}
}

// collect takes the missing shards that are whole if the stripe starts at origin, and reports whether none is missing now.
func (r *restored) collect(c *cursor, restorer *parity.Restorer, origin int64, whole []bool) (all bool) {
	size := r.ShardBytes()
	for i := range whole {
		if whole[i] {
			continue
		}
		padded := r.data[i*size : (i+1)*size]
		shard := r.shard(i)
		n := copy(padded, c.peek(origin+shard.from, shard.bytes()))
		whole[i] = int64(n) == shard.bytes() && restorer.Matches(i, padded)
		r.offsets[i] = Unknown
		if whole[i] {
			r.offsets[i] = origin + shard.from
		}
	}
	return !slices.Contains(whole, false)
}

// place chooses what the stripe replaces, and reports whether that loses no sound bytes.
func (r *restored) place(c *cursor, floor int64, sound spans) bool {
	opensAtFloor := r.opensAt(c, floor)
	// If bytes were inserted, what precedes the stripe is its own start.
	r.replaced = span{floor, r.to}
	if floor < r.from && opensAtFloor && r.retains(c, sound.clip(r.replaced)) {
		return true
	}
	r.replaced = span{max(r.from, floor), max(r.to, floor)}
	r.unproven = r.from < floor && !opensAtFloor
	// A file's own stripe starts between sections. One that starts within sound bytes is part of the text.
	return !sound.splitBy(r.replaced.from) && r.retains(c, sound.clip(r.replaced))
}

// opensAt reports whether the stripe's first bytes, or else a shard of it, are where they would be if it started at origin.
func (r *restored) opensAt(c *cursor, origin int64) bool {
	for i, offset := range r.offsets {
		if offset == origin+r.shard(i).from && r.shard(i).bytes() > 0 {
			return true
		}
	}
	return bytes.HasPrefix(r.data, c.peek(origin, int64(container.StartBytes+container.HeaderBytes)))
}

// retains reports whether the stripe has some spans of the file, in order. They may have moved.
func (r *restored) retains(c *cursor, list spans) bool {
	rest := r.data
	for _, s := range list {
		for at := s.from; at < s.to; at += windowBytes {
			piece := c.peek(at, min(windowBytes, s.to-at))
			_, after, found := bytes.Cut(rest, piece)
			if !found {
				return false
			}
			rest = after
		}
	}
	return true
}

func (r *restored) appendTo(v *view) {
	if r.unproven {
		v.unprovenStarts = append(v.unprovenStarts, v.size)
	}
	for i, offset := range r.offsets {
		shard := r.shard(i)
		if offset == Unknown {
			v.insert(r.data[shard.from:shard.to])
		} else {
			v.keep(span{offset, offset + shard.bytes()})
		}
	}
	v.repairs++
}
