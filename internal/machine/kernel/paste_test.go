package kernel

import (
	"bytes"
	"encoding/binary"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestPasteJoinsClipsAndListsTheirHoles(t *testing.T) {
	onEveryTier(t, func(r *rand.Rand) {
		var clips Clips
		for i := range 50 {
			size := r.IntN(1 + r.IntN(400))
			holes := r.IntN(1 + r.IntN(1+min(size, MostClipHoles)))
			if i == 49 {
				size, holes = MostClipBytes, MostClipHoles
			}
			clips.Index = append(clips.Index, NewClip(len(clips.Data), size, holes, byte(r.Uint32())&(StartsSpaced|EndsSpaced)))
			for hole := range holes {
				clips.Data = binary.LittleEndian.AppendUint32(clips.Data, ClipHole(r.IntN(1024), size*(hole+1)/holes))
			}
			clips.Data = append(clips.Data, fencedNoise(t, r, size)...)
		}
		clips.Data = fencedCopy(t, append(clips.Data, make([]byte, ClipsSlack)...))[:len(clips.Data)]
		entries := fenced[uint32](t, 1+r.IntN(300))
		for i := range entries {
			entries[i] = r.Uint32N(50)
		}

		text, holes, fields := fenced[byte](t, PasteTextRoom), fenced[uint32](t, PasteHolesRoom), fenced[uint32](t, PasteHolesRoom)
		for before := byte(EndsSpaced); len(entries) > 0; {
			taken, size, count := clips.Paste(entries, before, text, holes, fields)
			var want []byte
			var wantHoles, wantFields []uint32
			for ; len(want) < PasteBytes && len(entries) > 0; entries, taken = entries[1:], taken-1 {
				clip := clips.Index[entries[0]]
				want = append(want, " "[:Spaces(before, clip.Flags())]...)
				before = clip.Flags()
				records, clipText := clip.In(clips.Data)
				for record := range slices.Chunk(records, ClipHoleBytes) {
					wantHoles = append(wantHoles, uint32(len(want))+uint32(binary.LittleEndian.Uint16(record)))
					wantFields = append(wantFields, uint32(binary.LittleEndian.Uint16(record[2:])))
				}
				want = append(want, clipText...)
			}
			if taken != 0 || !bytes.Equal(text[:size], want) || !slices.Equal(holes[:count], wantHoles) || !slices.Equal(fields[:count], wantFields) {
				t.Fatalf("tier %d took %d entries too many, and wrote %d bytes for %d with %d holes for %d", active, taken, size, len(want), count, len(wantHoles))
			}
		}
	})
}
