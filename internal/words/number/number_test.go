package number

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/words/entropy"
	"github.com/mdz/mdz/internal/words/token"
)

// write codes the values in one field, and returns their texts as a decoder gives them.
func write(f planned, values ...uint64) (texts []string, ok bool) {
	a := new(arena.Arena)
	var recent history
	var coded []Value
	for _, value := range values {
		coded = append(coded, recent.code(value, 0, f.difference, f.recalls))
	}
	tables, side := entropy.NewWriter(0), entropy.NewWriter(0)
	(&Plan{fields: []planned{f}}).NewEncoder(a, [][]Value{coded}, tables).Write(side, coded)

	var scratch []uint64
	r := ReadDecoder(a, entropy.NewReader(tables.Bytes()), 1).NewReader(entropy.NewReader(side.Bytes()), a, &scratch)
	slots := make([]kernel.Slot, len(values))
	if !r.Read(make([]uint32, len(values)), slots) {
		return nil, false
	}
	for i := range slots {
		texts = append(texts, string(slots[i].Text(nil)))
	}
	return texts, true
}

func sight(text string) []sighting {
	numbers := newScanner(token.NewSplitter(new(arena.Arena), token.Rules{Pieces: true}).Survey([]byte(text)))
	return numbers.next(make([]sighting, len(text)))
}

func TestWhatIsTakenForANumber(t *testing.T) {
	for text, want := range map[string]string{
		"007 1e-05 -3.50":                                "007 1 05 3.50",
		"12:34:56,789 9:05 1:2 80:8080 1,234":            "12:34:56,789 9:05 1 2 80 8080 1 234",
		"10.0.12.7 v1.2":                                 "10 0 12 7 1.2",
		"0x00FFUL 0xfF 1a2b x_0x1f 0x1234567890abc":      "0x00FFUL 1a2b",
		`999999999999999 1000000000000000 \u0031`:        "999999999999999 100000 0000000000",
		"0.12345678901234567 12345678901234567890123456": "0.1234567 8901234567",
	} {
		var got []string
		for _, s := range sight(text) {
			got = append(got, text[s.start:s.end])
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%q: got %q", text, got)
		}
	}
}

func TestEveryNumberThatFitsAFormIsWrittenAsItStood(t *testing.T) {
	for _, text := range []string{
		"0 7 999999999999999 7 100000000 99999999", "007 010 123 45678", "9:05:01.250 23:59:59.999 0:00:00.000", "0.5 123456789012.5",
		"0x00ffL 0x0000L 0x12345L", "00A0 1B00 0FFF 1FFFFFFFFFFF",
	} {
		numbers := sight(text)
		var pointers []*sighting
		var values []uint64
		for i := range numbers {
			pointers = append(pointers, &numbers[i])
			values = append(values, numbers[i].value)
		}
		for variant := range 12 {
			f := planned{form: commonForm(pointers), coding: coding{variant%2 == 0, entropy.Precision(2 + variant/4*2)}, recalls: variant/2%2 == 0}
			if got, ok := write(f, values...); !ok || strings.Join(got, " ") != text {
				t.Errorf("%q with %+v: got %q", text, f.coding, got)
			}
		}
	}
}

func TestANumberThatIsTooLongOrNegativeIsRefused(t *testing.T) {
	for text, value := range map[string]uint64{"1": 1e15, "1.5": 1e14, "0x1fUL": 1 << 44, "2": math.MaxUint64} {
		f := planned{form: commonForm([]*sighting{&sight(text)[0]}), coding: coding{value == math.MaxUint64, 2}}
		if got, ok := write(f, value); ok {
			t.Errorf("%d in the form of %s: got %q", value, text, got)
		}
	}
}

func BenchmarkCollect(b *testing.B) {
	var text []byte
	for i := range 20_000 {
		text = fmt.Appendf(text, "row %d at %d.%03d\n", i, i/7, i*i%1000)
	}
	a, rules := new(arena.Arena), token.Rules{Pieces: true}
	collector := NewPlan(a, [][]byte{text}, rules, 1, 0).NewCollector(a, 0)
	survey := token.NewSplitter(a, rules).Survey(text)
	b.SetBytes(int64(len(text)))
	for b.Loop() {
		collector.Collect(survey)
	}
}
