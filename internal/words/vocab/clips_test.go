package vocab

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/words/token"
)

var (
	twoFields = []kernel.Slot{kernel.HoleSlot(0, token.Spaced), kernel.HoleSlot(1, kernel.EndsSpaced)}
	longWord  = strings.Repeat("b", MaxEntryBytes)
)

// clipsOf stores two fields, the words "a" and longWord, and the pairs. Ranks equal positions.
func clipsOf(t *testing.T, pairs []Pair) (*kernel.Clips, error) {
	t.Helper()
	a := new(arena.Arena)
	table := token.NewTable(a, 0)
	table.Reserve(len(twoFields))
	table.Add([]byte("a"), token.Spaced)
	table.Add([]byte(longWord), token.Spaced)
	layout := Layout{RunBits: 2}
	r := &Ranking{arena: a, layout: layout, tokens: table.Len(), phrases: pairs, class: make([]byte, table.Len()+len(pairs)), classCount: 1}
	for i := range r.class {
		r.position = append(r.position, uint32(i))
	}
	r.Ranks, r.order = r.position, r.position
	var s Stored
	SortTokens(a, table, layout).Encode(&s)
	r.Encode(&s)
	s, err := Parse(a, &Fields{Rest: s.Append(nil)}, len(twoFields), 64<<20)
	if err != nil {
		t.Fatal(err)
	}
	return s.Open(a, 1).Clips(twoFields)
}

func TestAClipIsItsHalvesWithTheirHoles(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	// A hole is shown as its field. Only the second field takes no space before it.
	texts := []string{"0", "1", "a", longWord}
	var pairs []Pair
	for range 60 {
		pair := Pair{r.Uint32N(uint32(len(texts))), r.Uint32N(uint32(len(texts)))}
		pairs = append(pairs, pair)
		texts = append(texts, strings.ReplaceAll(texts[pair[0]]+" "+texts[pair[1]], " 1", "1"))
	}
	clips, err := clipsOf(t, pairs)
	if err != nil {
		t.Fatal(err)
	}
	for rank, want := range append(texts, "") {
		holes, text := clips.Index[rank].In(clips.Data)
		text = slices.Clone(text)
		for record := range slices.Chunk(holes, kernel.ClipHoleBytes) {
			text[binary.LittleEndian.Uint16(record)-1] = '0' + record[2]
		}
		if string(text) != want {
			t.Errorf("entry %d: got %q, want %q", rank, text, want)
		}
	}
}

func TestClipsKeepToTheLimitsOfPhrases(t *testing.T) {
	// The sums of 1, 2, 4 and so on up to 128 of an entry end with the longest phrase that is allowed.
	longest := func(entry uint32, times int) []Pair {
		pairs := []Pair{{entry, entry}}
		for i := range uint32(6) {
			pairs = append(pairs, Pair{i + 4, i + 4})
		}
		for i := range uint32(6) {
			pairs = append(pairs, Pair{i + 10, i + 4})
		}
		return append(pairs, slices.Repeat([]Pair{{16, entry}}, times)...)
	}
	for name, c := range map[string]struct {
		pairs []Pair
		want  string
	}{
		"the most holes":  {longest(0, 1), "509 bytes with 255 holes"},
		"the most bytes":  {longest(3, 1), "65279 bytes with 0 holes"},
		"a part too many": {append(longest(2, 1), Pair{17, 2}), "refused"},
		"parts in all":    {longest(2, maxTotalParts/MaxEntryParts), "refused"},
		"bytes in all":    {longest(3, 600), "left to the table"},
	} {
		clips, err := clipsOf(t, c.pairs)
		got := "left to the table"
		if clips != nil {
			got = fmt.Sprintf("%d bytes with %d holes", clips.Index[17].Size(), clips.Index[17].Holes())
		} else if errors.Is(err, method.ErrLimit) {
			got = "refused"
		}
		if got != c.want || err != nil && got != "refused" {
			t.Errorf("%s: got %s and %v, want %s", name, got, err, c.want)
		}
	}
}
