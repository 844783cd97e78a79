package stats

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/mdz/mdz/internal/testkit"
)

const ample = math.MaxInt64

func TestFiguresOfAWorkedExample(t *testing.T) {
	// The counts are 4, 2, 1 and 1.
	v, err := CountWords(strings.NewReader("The cat, the CAT; the dog's 42 THE"), ample)
	testkit.Check(t, err)
	r, err := v.Compare(namedSchemes("D2", "D235", "Fib3", huffman, etdc, scdc))
	testkit.Check(t, err)
	if r.Tokens != 8 || r.Vocabulary != 4 || r.Entropy != 1.75 {
		t.Errorf("got %d tokens, vocabulary %d, entropy %g", r.Tokens, r.Vocabulary, r.Entropy)
	}
	for i, bits := range []float64{4*3 + 2*4 + 5 + 5, 4*3 + 2*4 + 4 + 5, 4*3 + 2*4 + 5 + 5, 14, 64, 64} {
		got := r.Results[i]
		if got.BitsPerToken != bits/8 || math.Abs(got.ExcessPercent-100*(bits/14-1)) > 1e-9 || math.Abs(got.VersusFib3Percent-100*(bits/30-1)) > 1e-9 {
			t.Errorf("%s: got %+v, want %g bits in all", got.Name, got, bits)
		}
	}
	if got := fmt.Sprint(v.Top(3)); got != "[{the 4} {cat 2} {dog 1}]" {
		t.Errorf("got %s", got)
	}
}

func TestAnAccentCountsAlikeHoweverItIsSaved(t *testing.T) {
	v, err := CountWords(strings.NewReader("\u00c9t\u00e9 e\u0301te\u0301"), ample)
	if got := fmt.Sprint(v.Top(2)); err != nil || got != "[{\u00e9t\u00e9 2}]" {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestDenseCodes(t *testing.T) {
	v := newVocabulary(ample)
	for id := range uint32(300) {
		v.count(id, 1)
	}
	r, err := v.Compare(namedSchemes(etdc, scdc))
	testkit.Check(t, err)
	if plain, best := r.Results[0], r.Results[1]; plain.Bytes != 128+2*172 || best.Bytes != 255+2*45 || best.Stoppers != 255 {
		t.Errorf("got %+v and %+v", plain, best)
	}
	if _, err := v.Compare(namedSchemes("D1+", "D48.")); err != nil {
		t.Errorf("300 entries fit both codes, but got %v", err)
	}
	for id := range uint32(3000) {
		v.count(id, 1)
	}
	if _, err := v.Compare(namedSchemes("D1+")); err == nil {
		t.Error("D1+ numbered 3000 entries")
	}
}

func TestPhrasesAccountForAllTheText(t *testing.T) {
	text := testkit.Prose(1, 200_000)
	tokens, err := CountTokens(iotest.HalfReader(bytes.NewReader(text)), ample)
	testkit.Check(t, err)
	phrases, err := PhraseCount{Level: 6, Threads: 2, Memory: ample}.Run(bytes.NewReader(text))
	testkit.Check(t, err)
	uses := func(v *Vocabulary) (symbols, letters int) {
		for _, entry := range v.Top(math.MaxInt) {
			symbols += int(entry.Count)
			letters += int(entry.Count) * len(strings.ReplaceAll(entry.Text, " ", ""))
		}
		return symbols, letters
	}
	tokenCount, tokenLetters := uses(tokens)
	phraseCount, phraseLetters := uses(phrases)
	if want := len(text) - bytes.Count(text, []byte(" ")); tokenLetters != want || phraseLetters != want || phraseCount >= tokenCount {
		t.Errorf("%d tokens of %d bytes, %d symbols of %d bytes; want %d bytes", tokenCount, tokenLetters, phraseCount, phraseLetters, want)
	}
}

func TestPlotKeepsATitleAsText(t *testing.T) {
	for _, text := range []string{"", "a", "a b a"} {
		v, err := CountTokens(strings.NewReader(text), ample)
		testkit.Check(t, err)
		r, err := v.Compare(nil)
		testkit.Check(t, err)
		var drawing struct {
			Texts []string `xml:"text"`
		}
		plot := r.Plot("<a>&\x01\xff")
		testkit.Check(t, xml.Unmarshal(plot, &drawing))
		if !strings.HasPrefix(drawing.Texts[0], "<a>&\ufffd\ufffd:") || bytes.Contains(plot, []byte("NaN")) {
			t.Errorf("%q: got %s", text, plot)
		}
	}
}

func TestATextThatDoesNotFitIsRefused(t *testing.T) {
	const memory = 1 << 20
	var numbers []byte
	for i := range 10_000 {
		numbers = fmt.Appendf(numbers, "%d ", i)
	}
	phrases := PhraseCount{Level: 6, Threads: 1, Memory: memory}
	_, manyTokens := CountTokens(bytes.NewReader(numbers), memory)
	_, manyForPhrases := phrases.Run(bytes.NewReader(numbers))
	_, long := phrases.Run(strings.NewReader(strings.Repeat("a b ", memory/8)))
	for i, err := range []error{manyTokens, manyForPhrases, long} {
		if !errors.Is(err, ErrMemory) {
			t.Errorf("case %d: got %v", i, err)
		}
	}
	_, err := phrases.Run(strings.NewReader("a b a b"))
	testkit.Check(t, err)
}

func TestAFailureThatWrapsEOFIsNoEnd(t *testing.T) {
	failure := fmt.Errorf("the connection broke: %w", io.EOF)
	_, err := CountTokens(io.MultiReader(strings.NewReader("a b"), iotest.ErrReader(failure)), ample)
	if !errors.Is(err, failure) {
		t.Errorf("got %v", err)
	}
}

func TestProgressRisesWithinASegment(t *testing.T) {
	text := testkit.Prose(1, 50_000)
	var seen []int64
	count := PhraseCount{Level: 9, Threads: 1, Memory: ample, Progress: func(textBytes int64) { seen = append(seen, textBytes) }}
	_, err := count.Run(bytes.NewReader(text))
	testkit.Check(t, err)
	if !slices.IsSorted(seen) || len(slices.Compact(slices.Clone(seen))) < 4 || seen[len(seen)-1] != int64(len(text)) {
		t.Errorf("got %v", seen)
	}
}
