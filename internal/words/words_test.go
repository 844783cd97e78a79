package words_test

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/mdz/mdz/internal/fallback"
	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/method/literal"
	"github.com/mdz/mdz/internal/testkit"
	"github.com/mdz/mdz/internal/words"
	"github.com/mdz/mdz/internal/words/number"
	"github.com/mdz/mdz/internal/words/token"
)

var wordsMethod = words.Method{Fallback: fallback.Zstd{}}

// A packed is a text as the method packs it.
type packed struct {
	model         []byte
	texts, blocks [][]byte
}

func pack(t testing.TB, text []byte, job method.Job) (p packed) {
	t.Helper()
	job.Level = cmp.Or(job.Level, method.DefaultLevel)
	job.Workers = max(job.Workers, 1)
	job.Arena = new(arena.Arena)
	packing, err := wordsMethod.Pack(text, job)
	testkit.Check(t, err)
	p = packed{model: packing.Model, texts: packing.Texts}
	for i := range packing.Texts {
		p.blocks = append(p.blocks, bytes.Clone(packing.Block(0, i)))
	}
	return p
}

func (p packed) size() int { return len(p.model) + len(slices.Concat(p.blocks...)) }

func (p packed) open(t testing.TB, a *arena.Arena, demand method.Demand) method.Model {
	t.Helper()
	m, err := wordsMethod.Open(p.model, method.Opening{TextBytes: 64 << 20, Demand: demand, Workers: 1, Arena: a})
	testkit.Check(t, err)
	return m
}

func (p packed) unpack(t testing.TB, m method.Model, i int) {
	t.Helper()
	text, err := m.Unpack(0, p.blocks[i], make([]byte, len(p.texts[i])+method.Slack))
	testkit.Check(t, err)
	testkit.Same(t, fmt.Sprint("block ", i), text, p.texts[i])
}

// manyWords has a vocabulary large enough for short runs and a signature.
func manyWords(size int) []byte {
	r := testkit.Random(1)
	text := testkit.Mixed(1, size/20)[:size/40]
	for len(text) < size {
		for range 1 + r.IntN(9) {
			text = utf8.AppendRune(text, []rune("abcdefghiklmnoprstuAKSéЖж\u017f\u212a")[r.IntN(1+r.IntN(27))])
		}
		text = append(text, [...]string{" ", " ", " of the ", ", ", ".\n"}[r.IntN(5)]...)
	}
	return text
}

func kindsOfText(size int) map[string][]byte {
	return map[string][]byte{
		"prose": testkit.Prose(1, size), "source": testkit.Source(1, size), "log": testkit.Log(1, size), "table": testkit.Table(1, size),
	}
}

func TestEachAdditionIsUsedWhereItPays(t *testing.T) {
	texts := kindsOfText(200_000)
	texts["picture"] = slices.Concat(texts["prose"], testkit.Noise(1, 50_000), testkit.Prose(2, 50_000))
	for name, want := range map[string]string{
		"prose": "", "log": "copies pieces numbers", "table": "copies pieces numbers", "source": "copies pieces", "picture": "binary",
	} {
		p := pack(t, texts[name], method.Job{})
		m := p.open(t, new(arena.Arena), method.Everything)
		got := strings.Join(m.Describe().Uses, " ")
		if got != want && (name != "source" || got != want+" numbers") {
			t.Errorf("%s uses %q, want %q", name, got, want)
		}
		for i := range p.blocks {
			p.unpack(t, m, i)
		}
		single := pack(t, texts[name], method.Job{Level: method.MinLevel})
		if strings.Contains(want, "copies") && p.size() > single.size()*3/4 {
			t.Errorf("%s takes %d bytes, and %d as single words", name, p.size(), single.size())
		}
	}
}

// Counters look cheap as differences, but where the same run of them recurs a copy takes them for less.
func TestATrialLeavesNumbersThatCopiesTakeAlong(t *testing.T) {
	r := testkit.Random(1)
	var text []byte
	for len(text) < 1<<20 {
		turn := r.IntN(200)
		for version := range 200 {
			text = fmt.Appendf(text, `"%d":"%c",`, 1000+version, "ny"[min(max(version-turn, 0), 1)])
		}
		text = append(text, '\n')
	}
	if len(number.NewPlans(new(arena.Arena), [][]byte{text}, token.Rules{Pieces: true}, 1, number.LeastSaving{InRecords: 30})) == 0 {
		t.Fatal("no plan promises to save anything, so nothing is tried")
	}
	for name, c := range map[string]struct {
		text    []byte
		numbers bool
	}{"counters": {text, false}, "log": {testkit.Log(1, 600_000), true}} {
		p := pack(t, c.text, method.Job{})
		m := p.open(t, new(arena.Arena), method.Everything)
		if uses := m.Describe().Uses; slices.Contains(uses, "numbers") != c.numbers {
			t.Errorf("%s uses %q", name, uses)
		}
		p.unpack(t, m, 0)
		testkit.Same(t, name+" on three workers", pack(t, c.text, method.Job{Workers: 3}).model, p.model)
	}
}

func TestWorkersDoNotChangeTheBytes(t *testing.T) {
	for name, text := range kindsOfText(60_000) {
		for _, level := range []int{6, 9} {
			one := pack(t, text, method.Job{Level: level, BlockBytes: 9000})
			many := pack(t, text, method.Job{Level: level, BlockBytes: 9000, Workers: 3})
			testkit.Same(t, name, slices.Concat(append(many.blocks, many.model)...), slices.Concat(append(one.blocks, one.model)...))
		}
	}
}

func TestAnyBlockUnpacksFromTheLittleThatItNeeds(t *testing.T) {
	texts := kindsOfText(60_000)
	texts["many words"] = manyWords(900_000)
	for _, text := range texts {
		p := pack(t, text, method.Job{BlockBytes: len(text) / 20})
		var a arena.Arena
		for i := range p.blocks {
			a.Reset()
			p.unpack(t, p.open(t, &a, method.Little), i)
		}
	}
}

func TestAModelThatIsReadAgainAndAgainStopsGrowing(t *testing.T) {
	for name, text := range map[string][]byte{"prose": testkit.Prose(1, 100_000), "log": testkit.Log(1, 100_000)} {
		p := pack(t, text, method.Job{BlockBytes: 400})
		whole, little := &arena.Arena{Thrifty: true}, &arena.Arena{Thrifty: true}
		for a, demand := range map[*arena.Arena]method.Demand{whole: method.Everything, little: method.Little} {
			m := p.open(t, a, demand)
			for i := range 5 * len(p.blocks) {
				p.unpack(t, m, i%len(p.blocks))
			}
		}
		if little.Size() > 2*whole.Size() {
			t.Errorf("%s takes %d bytes, and %d if it is read at once", name, little.Size(), whole.Size())
		}
	}
}

func TestAStreamOfProgressOnlyRises(t *testing.T) {
	var heard []int
	pack(t, testkit.Source(1, 50_000), method.Job{Level: 9, Progress: func(thousandths int) { heard = append(heard, thousandths) }})
	if !slices.IsSorted(heard) || len(heard) < 10 || heard[len(heard)-1] < 850 || heard[len(heard)-1] > 1000 {
		t.Errorf("got %d", heard)
	}
}

// Literals are cut from the text at any character, so they cross the edges of tokens, pieces, numbers and copies.
func TestASieveNeverHoldsBackAMatch(t *testing.T) {
	texts := kindsOfText(50_000)
	texts["many words"] = manyWords(900_000)
	texts["scripts"] = append(testkit.Mixed(2, 30_000), texts["source"][:20_000]...)
	for name, text := range texts {
		p := pack(t, text, method.Job{BlockBytes: len(text) / 25})
		folded := make([][]byte, len(p.texts))
		for i, block := range p.texts {
			folded[i] = literal.AppendFolded(nil, block)
		}
		r := testkit.Random(1)
		var a arena.Arena
		spared := 0
		for trial := range 120 {
			characters := literal.AppendRunes(nil, p.texts[r.IntN(len(p.texts))])
			wanted := characters[r.IntN(len(characters)):]
			wanted = wanted[:min(len(wanted), 1+r.IntN(20))]
			needs := &literal.Needs{Any: []literal.Need{{{wanted}}}, Folded: trial%2 == 1}
			spelled, blocks := []byte(string(wanted)), p.texts
			if needs.Folded {
				spelled, blocks = literal.AppendFolded(nil, spelled), folded
			}
			a.Reset()
			sieve := p.open(t, &a, method.Little).Sieve(needs, method.LinesAlone)
			for i, block := range blocks {
				if !sieve.None && (sieve.Passes == nil || sieve.Passes(0, p.blocks[i])) {
					continue
				}
				spared++
				if bytes.Contains(block, spelled) {
					t.Fatalf("%s: block %d has %q, folded %t", name, i, spelled, needs.Folded)
				}
			}
		}
		if spared < 120 && name != "table" {
			t.Errorf("%s: only %d blocks were spared", name, spared)
		}
	}
}

// A look-up shows in the memory that it takes how little it has decoded.
func TestALookUpDecodesLittleOfALargeVocabulary(t *testing.T) {
	p := pack(t, manyWords(900_000), method.Job{})
	used := func(word string) int64 {
		a := &arena.Arena{Thrifty: true}
		p.open(t, a, method.Little).Sieve(&literal.Needs{Any: []literal.Need{{{literal.Literal(word)}}}}, method.LinesAlone)
		return a.Size()
	}
	// A word of three letters has no gram, and takes all the tokens.
	if long, short := used("absenteeism"), used("uuu"); long > short/2 {
		t.Errorf("%d bytes for a long word, and %d for a short one", long, short)
	}
}

func TestAWordThatIsNotThereNeedsNoBlock(t *testing.T) {
	for name, text := range kindsOfText(50_000) {
		m := pack(t, text, method.Job{}).open(t, new(arena.Arena), method.Little)
		if !m.Sieve(&literal.Needs{Any: []literal.Need{{{literal.Literal("read_zyzzyva")}}}}, method.LinesAlone).None || m.MayHold(0) {
			t.Errorf("%s may hold it, or a NUL", name)
		}
	}
}

func BenchmarkPack(b *testing.B) {
	for name, text := range kindsOfText(4 << 20) {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				pack(b, text, method.Job{})
			}
		})
	}
}

func BenchmarkUnpack(b *testing.B) {
	for name, text := range kindsOfText(4 << 20) {
		b.Run(name, func(b *testing.B) {
			p := pack(b, text, method.Job{})
			m := p.open(b, new(arena.Arena), method.Everything)
			out := make([]byte, len(text))
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				for i, block := range p.blocks {
					_, err := m.Unpack(0, block, out[:len(p.texts[i])+method.Slack])
					testkit.Check(b, err)
				}
			}
		})
	}
}

func BenchmarkVocabulary(b *testing.B) {
	p := pack(b, manyWords(4<<20), method.Job{})
	needs := &literal.Needs{Any: []literal.Need{{{literal.Literal("absentee")}}}}
	var a arena.Arena
	for name, use := range map[string]func(){
		"whole":   func() { p.open(b, &a, method.Everything) },
		"block":   func() { p.unpack(b, p.open(b, &a, method.Little), 5) },
		"look-up": func() { p.open(b, &a, method.Little).Sieve(needs, method.LinesAlone) },
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				a.Reset()
				use()
			}
		})
	}
}

// The time that these would take is many times that of prose.
func TestWorkIsSparedWhereItCannotPay(t *testing.T) {
	var hashes, digits []byte
	for r := testkit.Random(1); len(hashes) < 3<<20; {
		hashes = fmt.Appendf(hashes, "%016x\n", r.Uint64())
		digits = fmt.Appendf(digits, "%d,", r.IntN(10))
	}
	if _, err := wordsMethod.Pack(hashes, method.Job{Level: 6, Workers: 1, Arena: new(arena.Arena)}); !errors.Is(err, method.ErrUnsuited) {
		t.Errorf("hashes: got %v", err)
	}
	if uses := pack(t, digits, method.Job{}).open(t, new(arena.Arena), method.Little).Describe().Uses; slices.Contains(uses, "numbers") {
		t.Errorf("single digits use %s", uses)
	}
}
