package vocab

import (
	"encoding/binary"
	"errors"
	"slices"
	"testing"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/words/entropy"
	"github.com/mdz/mdz/internal/words/token"
)

// craft stores the words "a" and "b" and then any pairs at all. Ranks equal positions.
func craft(pairs []Pair) []byte {
	a := new(arena.Arena)
	table := token.NewTable(a, 0)
	table.Add([]byte("a"), token.Spaced)
	table.Add([]byte("b"), token.Spaced)
	layout := Layout{RunBits: 2}
	r := &Ranking{arena: a, layout: layout, tokens: 2, phrases: pairs, class: make([]byte, 2+len(pairs)), classCount: 1}
	for i := range uint32(max(256, 2+len(pairs))) {
		r.position = append(r.position, i)
	}
	r.Ranks, r.order = r.position, r.position[:2+len(pairs)]
	var s Stored
	SortTokens(a, table, layout).Encode(&s)
	r.Encode(&s)
	return s.Append(nil)
}

func parse(stored []byte, textBytes int) (Stored, error) {
	return Parse(new(arena.Arena), &Fields{Rest: stored}, 0, textBytes)
}

func expandAll(stored []byte) (*Table, error) {
	s, err := parse(stored, 64<<20)
	if err != nil {
		return nil, err
	}
	return s.Open(new(arena.Arena), 1).Table()
}

func TestCraftedPhrasesAreRefused(t *testing.T) {
	var doubling []Pair
	for i := range uint32(60) {
		doubling = append(doubling, Pair{i + 1, i + 1})
	}
	many := doubling[:7:7]
	for len(many) < MaxTotalBytes/255+10 {
		many = append(many, doubling[6])
	}
	for name, c := range map[string]struct {
		pairs []Pair
		want  error
	}{
		"sound":       {doubling[:7], nil},
		"left self":   {[]Pair{{2, 0}}, errHalf},
		"right self":  {[]Pair{{0, 2}}, errHalf},
		"cycle":       {[]Pair{{0, 3}, {2, 0}}, errHalf},
		"outside":     {[]Pair{{0, 200}}, errHalf},
		"exponential": {doubling, method.ErrLimit},
		"too many":    {many, method.ErrLimit},
	} {
		if _, err := expandAll(craft(c.pairs)); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
}

func TestCountsPastTheLimitsAreRefused(t *testing.T) {
	for _, fields := range [][]uint64{{MaxEntries + 1, 0, 0}, {1, 0, MaxEntries}, {1 << 63, 0, 1 << 63}, {1, 0, 0, MaxTokenBytes + 1}} {
		var stored []byte
		for _, field := range fields {
			stored = binary.AppendUvarint(stored, field)
		}
		if _, err := parse(stored, 64<<20); !errors.Is(err, method.ErrLimit) {
			t.Errorf("%d: got %v", fields, err)
		}
	}
}

func TestAVocabularyLargerThanItsTextIsRefused(t *testing.T) {
	for textBytes, want := range map[int]error{1: method.ErrLimit, 2: method.ErrLimit, 3: nil} {
		if _, err := parse(craft([]Pair{{0, 1}, {1, 0}, {1, 1}}), textBytes); !errors.Is(err, want) {
			t.Errorf("%d bytes of text: got %v", textBytes, err)
		}
	}
}

func FuzzPhrases(f *testing.F) {
	f.Add([]byte{0, 1, 2, 2, 3, 3, 4, 0, 5, 5, 1, 6})
	f.Add([]byte{0, 3, 2, 0})
	f.Fuzz(func(t *testing.T, data []byte) {
		var pairs []Pair
		texts, valid := []string{"a", "b"}, true
		for ; len(data) >= 2; data = data[2:] {
			pairs = append(pairs, Pair{uint32(data[0]), uint32(data[1])})
			if valid = valid && int(max(data[0], data[1])) < len(texts); valid {
				texts = append(texts, texts[data[0]]+" "+texts[data[1]])
				valid = len(texts[len(texts)-1]) <= MaxEntryBytes
			}
		}
		table, err := expandAll(craft(pairs))
		if (err == nil) != valid {
			t.Fatalf("valid is %t, but got %v", valid, err)
		}
		out := make([]byte, MaxEntryBytes+kernel.ExpandSlack)
		for rank := 0; valid && rank < len(texts); rank++ {
			if got := string(out[:kernel.Expand([]uint32{uint32(rank)}, table.Slots, table.Long, out)]); got != texts[rank] {
				t.Fatalf("entry %d: got %q, want %q", rank, got, texts[rank])
			}
			stored, _ := parse(craft(pairs), 64<<20)
			one := []uint32{uint32(rank)}
			part, ok := stored.Open(new(arena.Arena), 1).Partial().With(one)
			if !ok || string(part.Slots[one[0]].Text(part.Long)) != texts[rank] {
				t.Fatalf("entry %d alone is not %q", rank, texts[rank])
			}
		}
	})
}

func TestPhrasesBesideMarksAreLimitedInParts(t *testing.T) {
	// Entry i+1 has 2^i parts. Adding them all up gives the most that are allowed.
	var most []joining
	for i := range uint32(7) {
		most = append(most, joining{i + 2, i + 1, i + 1})
	}
	for i := range uint32(7) {
		most = append(most, joining{i + 9, i + 8, i + 1})
	}
	many := slices.Clone(most)
	for len(many) < maxTotalParts/MaxEntryParts+20 {
		many = append(many, joining{uint32(len(many) + 2), 14, 7})
	}
	for name, c := range map[string]struct {
		phrases []joining
		ok      bool
	}{"the longest": {most, true}, "too long": {append(slices.Clone(most), joining{16, 15, 0}), false}, "too many": {many, false}} {
		v := &Vocabulary{Stored: Stored{Marks: 1}, arena: new(arena.Arena)}
		if ok := v.newTable(2 + len(c.phrases)).layOutParts(slices.Values(c.phrases)); ok != c.ok {
			t.Errorf("%s: got %t", name, ok)
		}
	}
}

func TestTooManyLettersAreRefused(t *testing.T) {
	for letters, want := range map[int]bool{maxLetters: true, maxLetters + 1: false} {
		out := entropy.NewWriter(0)
		out.Gamma(letters)
		for range 2 * letters {
			out.Gamma(0)
		}
		if got := new(speller).readLetters(entropy.NewReader(out.Bytes()), new(arena.Arena), letterCodes); got != want {
			t.Errorf("%d letters: got %t", letters, got)
		}
	}
}
