package number

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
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
	padded := append(side.Bytes(), make([]byte, SideSlack)...)[:len(side.Bytes())]
	r := ReadDecoder(a, entropy.NewReader(tables.Bytes()), 1).NewReader(padded, 0, a, &scratch)
	slots := make([]kernel.Slot, len(values))
	if !r.Read(make([]uint32, len(values)), slots) {
		return nil, false
	}
	for i := range slots {
		texts = append(texts, string(slots[i].Text(nil)))
	}
	return texts, true
}

func survey(text string) token.Survey {
	return token.NewSplitter(new(arena.Arena), token.Rules{Pieces: true}).Survey([]byte(text))
}

func sight(text string) []sighting {
	numbers := newScanner(survey(text))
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
		"0x00ffL 0x0000L 0x12345L", "00A0 1B00 0FFF 1FFFFFFFFFFF", "46.96653000 0.00000000 123456.70000000", "9:05:01.250000 0:00:00.000000",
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

func TestOnlyALongFractionLeavesItsZerosToThePicture(t *testing.T) {
	for text, want := range map[string]string{"1.25000": "#.##000 125", "1.2000": "#.#### 12000", "1.250001": "#.###### 1250001", "125000": "# 125000"} {
		s := sight(text)[0]
		f := commonForm([]*sighting{&s})
		if got := fmt.Sprint(f.picture(), " ", s.value); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestWhichNumbersShareAPlace(t *testing.T) {
	for _, c := range []struct {
		context context
		// Numbers share a place if they have the same value.
		text string
	}{
		{byKey, `{"name":"Ash","lat":"1","lng":"2"},{"name":"Elm","lat":"1","lng":"2"}`},
		{byKey, "job ended after 1 tries 2:3\ncall ended after 1 tries 2:3\n"},
		{byColumn, "1,ash,2,3\n1,elm tree,2,3\n"},
		{byPunctuation, `["Ash","north","1","2"],["Elm","south","1","2"]`},
	} {
		numbers := sight(c.text)
		p := newPlacer(c.context, survey(c.text))
		var places []uint64
		for i := range numbers {
			places = append(places, p.next(&numbers[i]))
			for j := range i {
				if shared := places[i] == places[j]; shared != (numbers[i].value == numbers[j].value) {
					t.Errorf("%q: numbers %d and %d share a place: %t", c.text, j, i, shared)
				}
			}
		}
	}
}

func plansFor(text []byte, least LeastSaving) []*Plan {
	return NewPlans(new(arena.Arena), [][]byte{text}, token.Rules{Pieces: true}, 1, least)
}

func TestNumbersInRarePlacesShareAField(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	var text []byte
	const lines = 2000
	for range lines {
		text = fmt.Appendf(text, "so %c%c%c %d\n", 'g'+r.IntN(20), 'g'+r.IntN(20), 'g'+r.IntN(20), 100_000+r.IntN(900_000))
	}
	plans := plansFor(text, LeastSaving{})
	plan := plans[slices.IndexFunc(plans, func(p *Plan) bool { return p.context == byKey })]
	a := new(arena.Arena)
	claims, _ := plan.NewCollector(a, 0, len(text)).Collect(token.NewSplitter(a, token.Rules{Pieces: true}).Survey(text))
	if plan.Fields() != 1 || len(claims) != lines {
		t.Errorf("%d fields take %d numbers", plan.Fields(), len(claims))
	}
}

func TestPassingOverTheEndsOfLinesLosesNoNumber(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	var text []byte
	for i := range 3000 {
		text = fmt.Appendf(text, "%d by agent 5.0 with a long name and the version 1.%d, took %s\n", 7*i, r.IntN(3), [...]string{"no time", fmt.Sprint(r.IntN(1e6))}[r.IntN(2)])
	}
	a := new(arena.Arena)
	for _, plan := range plansFor(text, LeastSaving{}) {
		got, _ := plan.NewCollector(a, 0, len(text)).Collect(survey(string(text)))
		// A new collector for each line knows no end.
		want := 0
		for line := range strings.Lines(string(text)) {
			a.Reset()
			claims, _ := plan.NewCollector(a, 0, 0).Collect(survey(line))
			want += len(claims)
		}
		if len(got) != want || want < 4000 {
			t.Errorf("context %d: %d numbers are taken, and %d line by line", plan.context, len(got), want)
		}
	}
}

func TestATableAmongOtherTextMustSaveMore(t *testing.T) {
	var table []byte
	for i := range 5000 {
		table = fmt.Appendf(table, "row %d at %d\n", i, 1e6+7*i)
	}
	mixed := append(bytes.Repeat([]byte("a line with no number\n"), 5000), table...)
	least := LeastSaving{InRecords: 1, Elsewhere: 10_000}
	if len(plansFor(table, least)) == 0 || len(plansFor(mixed, least)) > 0 || len(plansFor(mixed, LeastSaving{1, 1})) == 0 {
		t.Error("the wrong threshold was used")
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
	collector := plansFor(text, LeastSaving{})[0].NewCollector(a, 0, len(text))
	survey := token.NewSplitter(a, rules).Survey(text)
	b.SetBytes(int64(len(text)))
	for b.Loop() {
		collector.Collect(survey)
	}
}

func TestABolderPlanTakesTheNumbersThatDoNotPromiseToPay(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	var text []byte
	const lines, rare = 2000, 20
	for i := range lines {
		text = fmt.Appendf(text, "took %d\n", 100_000+r.IntN(900_000))
		if i%(lines/rare) == 0 {
			text = fmt.Appendf(text, "so %c%c%c 1.%d\n", 'g'+r.IntN(20), 'g'+r.IntN(20), 'g'+r.IntN(20), 10+r.IntN(8))
		}
	}
	taken := func(p *Plan) int {
		a := new(arena.Arena)
		claims, _ := p.NewCollector(a, 0, len(text)).Collect(token.NewSplitter(a, token.Rules{Pieces: true}).Survey(text))
		return len(claims)
	}
	plans := plansFor(text, LeastSaving{})
	plan := plans[slices.IndexFunc(plans, func(p *Plan) bool { return p.context == byKey })]
	bolder := plan.Bolder()
	if bolder == nil || bolder.Bolder() != nil {
		t.Fatal("only the first plan should have doubtful fields")
	}
	if taken(plan) != lines || taken(bolder) != lines+rare {
		t.Errorf("the plans take %d and %d numbers", taken(plan), taken(bolder))
	}
}
