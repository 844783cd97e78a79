package kernel

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"testing"
)

func runWeigh(t *testing.T, data []byte, r *rand.Rand) string {
	const first = 3
	if len(data) <= first {
		return ""
	}
	tokens, kinds := fenced[uint32](t, len(data)+MostWeighed), 1+r.IntN(4)
	for i := range tokens {
		tokens[i] = ^uint32(i)
		if i < len(data) {
			tokens[i] = uint32(int(data[i]) % (1 + kinds))
		}
	}
	prices := new(CopyPrices)
	for lane := range prices {
		for class := range prices[lane] {
			for j := range MostWeighed {
				prices[lane][class][j] = NewWay(r.Uint32N(300), lane, j+1)
			}
		}
	}
	places := make([]Place, len(data)-first+1)
	for i := range places {
		for lane := range CopyLanes {
			places[i][lane] = 1 + r.Uint32N(uint32(first+i))
		}
		places[i][LiteralLane] = r.Uint32N(200)
	}
	ways := make([]Way, len(places))
	reached := Weigh(tokens, first, places[:min(len(places), 4096)], ways, prices, MostWeighed-r.IntN(2)*r.IntN(MostWeighed))
	return fmt.Sprint(places[:reached+1], ways[:reached+1])
}

func runGather(t *testing.T, data []byte, r *rand.Rand) string {
	parts := fenced[uint32](t, 600+SpanSlack)
	for i := range parts {
		parts[i] = r.Uint32()
	}
	spans := make([]Span, 256)
	for i := range spans {
		spans[i] = NewSpan(r.IntN(346), r.IntN(1+r.IntN(1+r.IntN(256))))
	}
	out := fenced[uint32](t, r.IntN(40*len(data)+1)+SpanSlack)
	return fmt.Sprint(out[:Gather(symbolsOf(t, data), spans, parts[:600], out)])
}

func runSelect(t *testing.T, data []byte, r *rand.Rand) string {
	values := symbolsOf(t, data)
	for i := range values {
		values[i] <<= 24
	}
	indexes := fenced[uint32](t, len(values)+SelectSlack)
	half := len(values) / 2
	other := fencedCopy(t, values)
	if half > 0 {
		other[half+r.IntN(half)]++
	}
	return fmt.Sprint(indexes[:Select(values, int32(r.Uint32()), indexes)], SameLength(values, other))
}

func runOffer(t *testing.T, data []byte, r *rand.Rand) string {
	tokens := symbolsOf(t, append(bytes.Clone(data), make([]byte, MostWeighed)...))
	literals := make([]uint16, 256)
	for i := range literals {
		literals[i] = uint16(r.Uint32())
	}
	latest := fenced[uint32](t, EarlierLanes<<(1+r.IntN(10)))
	first := r.IntN(len(data) + 1)
	places := make([]Place, len(data)-first)
	Offer(tokens, first, places, latest, literals)
	return fmt.Sprint(places, latest)
}

func runResolve(t *testing.T, data []byte, r *rand.Rand) string {
	c := new(CopyCode)
	for i := range c.Marks {
		c.Marks[i] = CopyMark{1 + r.Uint32N(9), r.Uint32N(1 + r.Uint32N(15)), r.Uint32N(2) << DistanceBits, r.Uint32N(4)}
		c.Least[i/2] = 1 + r.Uint32N(30)
	}
	for i := range 2 << DistanceBits {
		c.Found[i] = NewFoundDistance(r.UintN(128), r.UintN(DistanceBits+1), r.UintN(1+r.UintN(1+r.UintN(20))))
	}
	var marks []uint32
	for at := r.IntN(3); at < len(data); at += 1 + r.IntN(3) {
		marks = append(marks, uint32(at))
	}
	const before = 80
	limit := before + r.IntN(12*len(data)+1)
	reader := CopyReader{Side: fenced[byte](t, len(marks)*MostCopyBits/8+9), Last: [...]uint32{1, 2, 3}}
	tokens := fenced[uint32](t, limit+ResolveSlack)[:before]
	for i := range tokens {
		tokens[i] = r.Uint32()
	}
	for i := range reader.Side {
		reader.Side[i] = byte(r.Uint32())
	}
	parts := symbolsOf(t, append(bytes.Clone(data), make([]byte, ResolveSlack)...))
	copies := make([]Copy, len(marks))
	resolver := reader
	reader.Read(c, parts, marks, copies)
	tokens, ok := resolver.Resolve(c, tokens, limit, parts, marks, make([]Copy, len(marks)))
	if ok && (resolver.Place != reader.Place || resolver.Last != reader.Last) {
		t.Error("Resolve and Read end in different states")
	}
	return fmt.Sprint(ok, tokens, copies, reader.Place, reader.Last)
}
