package parity_test

import (
	"bytes"
	"crypto/subtle"
	"encoding/binary"
	"fmt"
	"slices"
	"testing"

	"github.com/mdz/mdz/internal/container/parity"
	"github.com/mdz/mdz/internal/testkit"
)

// guarded returns a region with its parity bytes, and their label.
func guarded(t testing.TB, region []byte) ([]byte, parity.Label) {
	var g parity.Guard
	for piece := range slices.Chunk(region, 1000) {
		g.Add(piece)
	}
	all := g.Append(bytes.Clone(region))
	labelAt := len(all) - parity.LabelBytes
	label, ok := parity.ParseLabel(all[labelAt:])
	if !ok || label.RegionBytes != int64(len(region)) {
		t.Fatalf("got the label %+v", label)
	}
	return all[:labelAt], label
}

func explain(data []byte, label parity.Label) (parity.Burst, bool) {
	var g parity.Guard
	g.Add(data)
	return g.Explain(label)
}

func TestAGuardUndoesOneBurstOfUpTo4096Bytes(t *testing.T) {
	sound, label := guarded(t, testkit.Noise(1, 30_000))
	r := testkit.Random(1)
	for trial := range 300 {
		size := []int{0, 1, 1 + r.IntN(parity.MaxBurst), parity.MaxBurst}[trial%4]
		damaged := bytes.Clone(sound)
		hit := damaged[r.IntN(len(sound)-size+1):][:size]
		// A burst with a long untouched middle has two places where it could start.
		copy(hit, testkit.Noise(trial, size/(1+trial%3)))
		if size > 0 {
			hit[size-1]++
		}
		burst, ok := explain(damaged, label)
		subtle.XORBytes(damaged[burst.Offset:], damaged[burst.Offset:], burst.Difference)
		if !ok || !bytes.Equal(damaged, sound) {
			t.Fatalf("trial %d: a burst of %d bytes was not undone", trial, size)
		}
	}
}

func TestAGuardOwnsUpToMoreDamage(t *testing.T) {
	sound, label := guarded(t, testkit.Noise(1, 30_000))
	long := bytes.Clone(sound)
	clear(long[100:][:2*parity.MaxBurst])
	two := bytes.Clone(sound)
	two[100]++
	two[20_000]++
	for name, damaged := range map[string][]byte{"long": long, "two": two} {
		if burst, ok := explain(damaged, label); ok {
			t.Errorf("%s: got a burst at %d", name, burst.Offset)
		}
	}
}

func protect(t testing.TB, data []byte, percent int) (parity.Layout, [][]byte) {
	var stripe parity.Stripe
	stripe.Add(testkit.Noise(2, 3000))
	stripe.Reset()
	for piece := range slices.Chunk(data, 70_001) {
		stripe.Add(piece)
	}
	packets, err := stripe.AppendPackets(nil, percent)
	testkit.Check(t, err)
	layout := parity.Layout{StripeBytes: len(data), Percent: percent}
	return layout, slices.Collect(slices.Chunk(packets, layout.PacketBytes()))
}

// wipe returns data padded to whole shards, with n of them spoiled.
func wipe(layout parity.Layout, data []byte, n int) (stripe []byte, whole []bool) {
	stripe = make([]byte, layout.Shards()*layout.ShardBytes())
	copy(stripe, data)
	whole = slices.Repeat([]bool{true}, layout.Shards())
	for _, i := range testkit.Random(n).Perm(layout.Shards())[:n] {
		stripe[i*layout.ShardBytes()]++
		whole[i] = false
	}
	return stripe, whole
}

func TestEachPacketReplacesOneShard(t *testing.T) {
	// The last is in the larger field, and has shards that lie across pages.
	for _, c := range []struct{ size, percent int }{{1, 1}, {5000, 50}, {100_000, 1}, {2_200_000, 10}} {
		data := testkit.Noise(1, c.size)
		layout, packets := protect(t, data, c.percent)
		for i, packet := range packets {
			got, index, ok := parity.ParsePacketHeader(packet)
			if !ok || got != layout || index != i || !parity.Intact(packet) {
				t.Fatalf("%v: packet %d reads as %d of %+v", c, i, index, got)
			}
		}
		quarter := (len(packets) + 3) / 4
		clear(packets[:len(packets)-quarter])
		restorer := parity.NewRestorer(layout, packets)
		stripe, whole := wipe(layout, data, min(quarter, layout.Shards()))
		for i, shard := range slices.Collect(slices.Chunk(stripe, layout.ShardBytes())) {
			if restorer.Matches(i, shard) != whole[i] {
				t.Fatalf("%v: shard %d is misjudged", c, i)
			}
		}
		if !restorer.Restore(stripe, whole) {
			t.Fatalf("%v: not restored", c)
		}
		testkit.Same(t, fmt.Sprint(c), stripe[:len(data)], data)

		if quarter < layout.Shards() && restorer.Restore(wipe(layout, data, quarter+1)) {
			t.Errorf("%v: restored more shards than it has packets", c)
		}
		packets[len(packets)-1] = nil
		if parity.NewRestorer(layout, packets) != nil {
			t.Errorf("%v: less than a quarter of the packets passed", c)
		}
	}
}

func TestTheLimitsOfAStripe(t *testing.T) {
	for _, c := range []struct {
		size           uint32
		percent, index uint16
		want           bool
	}{
		{128 << 20, 50, 0, true}, {128<<20 + 1, 50, 0, false}, {0, 50, 0, false},
		{1, 1, 4, true}, {1, 1, 5, false}, {1, 0, 0, false}, {1, 51, 0, false},
	} {
		header := binary.LittleEndian.AppendUint32([]byte(parity.PacketMark), c.size)
		header = binary.LittleEndian.AppendUint16(header, c.percent)
		header = binary.LittleEndian.AppendUint16(header, c.index)
		if _, _, ok := parity.ParsePacketHeader(header); ok != c.want {
			t.Errorf("%+v: got %t", c, ok)
		}
	}
}

func BenchmarkGuard(b *testing.B) {
	data := testkit.Noise(1, 1<<20)
	b.SetBytes(int64(len(data)))
	for b.Loop() {
		var g parity.Guard
		g.Add(data)
	}
}

func BenchmarkPackets(b *testing.B) {
	data := testkit.Noise(1, 8<<20)
	protect(b, data, 10) // The coder builds its tables once.
	var stripe parity.Stripe
	stripe.Add(data)
	b.SetBytes(int64(stripe.Len()))
	var packets []byte
	for b.Loop() {
		var err error
		packets, err = stripe.AppendPackets(packets[:0], 10)
		testkit.Check(b, err)
	}
}

func BenchmarkRestore(b *testing.B) {
	data := testkit.Noise(1, 8<<20)
	layout, packets := protect(b, data, 10)
	stripe, whole := wipe(layout, data, len(packets)/2)
	b.SetBytes(int64(len(data)))
	for b.Loop() {
		if !parity.NewRestorer(layout, packets).Restore(stripe, whole) {
			b.Fatal("not restored")
		}
	}
}
