package words_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/method/literal"
	"github.com/mdz/mdz/internal/testkit"
)

// awkwardRecords has numbers of every form, some too long for one field, and
// repeats several lines at once, so that phrases and copies cross line ends.
func awkwardRecords(size int) (text []byte) {
	r := testkit.Random(1)
	for clock := 0; len(text) < size; clock += r.IntN(3000) {
		switch r.IntN(8) {
		case 0:
			text = fmt.Appendf(text, "at %d.%016d took %dms\r\n", r.IntN(30), r.Int64N(1e16), r.IntN(2000))
		case 1:
			text = fmt.Appendf(text, "reg 0x%08XUL is 0x%x\n\n\n\tend of Kelvin %d\n", r.Uint32(), r.IntN(1<<20), r.IntN(12))
		case 2:
			text = fmt.Appendf(text, "%d.%d.%d.%d - \"GET /a\" %d %d\n", r.IntN(256), r.IntN(3), r.IntN(256), r.IntN(256), 200+100*r.IntN(4), r.IntN(1e6))
		case 3:
			text = fmt.Appendf(text, "T%02d:%02d:%02d.%03dZ sda%d %.6f\n", clock/3600_000, clock/60_000%60, clock/1000%60, clock%1000, r.IntN(40), float64(r.IntN(9000))/1000)
		case 4:
			text = fmt.Appendf(text, "%s %c\n", strings.Repeat("long", 1+r.IntN(1<<r.IntN(8))), []rune("aZé\u017f\u212aЖ")[r.IntN(6)])
		case 5:
			text = fmt.Appendf(text, "%05d\n%d\n", r.IntN(3000), r.Int64N(1<<r.IntN(60)))
		default:
			text = fmt.Appendf(text, "begin %d\n  the same words\n  in every record;\n\nend\n", r.IntN(100))
		}
	}
	return text
}

// paragraphs has lines of every length.
func paragraphs(size int) []byte {
	text := testkit.Prose(1, size)
	r := testkit.Random(1)
	for at := 0; at < len(text); {
		end := min(at+r.IntN(1<<r.IntN(13)), len(text))
		copy(text[at:end], bytes.ReplaceAll(text[at:end], []byte("\n"), []byte(" ")))
		at = end + 100
	}
	return text
}

func packLines(t testing.TB, text []byte) packed {
	t.Helper()
	text = text[:bytes.LastIndexByte(text, '\n')+1]
	return pack(t, text, method.Job{BlockBytes: len(text) / 3})
}

// A query is pieces of text that a line must all hold.
type query struct {
	pieces             [][]byte
	folded, wholeWords bool
}

// cut returns some characters of one line. They may start and end anywhere in a token, a number or a copy.
func cut(text []byte, at, size int) []byte {
	at = literal.CharacterStart(text, at)
	piece, _, _ := bytes.Cut(text[at:literal.CharacterStart(text, min(at+size, len(text)-1))], []byte("\n"))
	return piece
}

func randomQuery(r *rand.Rand, text []byte) query {
	q := query{folded: r.IntN(3) == 0, wholeWords: r.IntN(3) == 0}
	at := r.IntN(len(text))
	for range 1 + r.IntN(2)*r.IntN(6) {
		if piece := cut(text, at, 1+r.IntN(18)); len(piece) > 0 {
			q.pieces = append(q.pieces, piece)
		}
		at = min(at+r.IntN(8), len(text)-1)
	}
	return q
}

func (q query) needs() *literal.Needs {
	var need literal.Need
	for _, piece := range q.pieces {
		l := literal.AppendRunes(nil, piece)
		if q.wholeWords {
			l = slices.Concat([]rune{literal.WordEdge}, l, []rune{literal.WordEdge})
		}
		need = append(need, literal.Choice{l, literal.Literal("a\x01bsent")})
	}
	return &literal.Needs{Any: []literal.Need{need}, Folded: q.folded}
}

func (q query) holds(line, piece []byte) bool {
	if q.folded {
		line, piece = literal.AppendFolded(nil, line), literal.AppendFolded(nil, piece)
	}
	isWord := func(at int) bool {
		return at >= 0 && at < len(line) && line[at] < 0x80 && literal.IsWord(rune(line[at]))
	}
	for at := 0; ; at++ {
		skipped := bytes.Index(line[at:], piece)
		if skipped < 0 {
			return false
		}
		at += skipped
		if !q.wholeWords || !isWord(at-1) && !isWord(at+len(piece)) {
			return true
		}
	}
}

func (q query) selected(text []byte) (lines [][]byte) {
	for line := range bytes.Lines(text) {
		if !slices.ContainsFunc(q.pieces, func(piece []byte) bool { return !q.holds(line, piece) }) {
			lines = append(lines, line)
		}
	}
	return lines
}

// checkLines holds what a sieve gives of a block to the block's text, and reports whether that was less than half of it.
func (p packed) checkLines(t *testing.T, sieve method.Sieve, q query, detail method.Detail, i int) (abridged bool) {
	t.Helper()
	text, out := p.texts[i], make([]byte, len(p.texts[i])+method.Slack)
	what := fmt.Sprintf("%q, folded %t, whole words %t, detail %d", q.pieces, q.folded, q.wholeWords, detail)
	var runs []method.Run
	if !sieve.None && (sieve.Passes == nil || sieve.Passes(0, p.blocks[i])) {
		if sieve.Lines != nil {
			runs, abridged = sieve.Lines(0, p.blocks[i], out, nil)
		}
		if !abridged {
			return false
		}
	}
	written, end := 0, 0
	for _, run := range runs {
		if detail == method.LinesInPlace {
			testkit.Same(t, what, out[written:][:run.Bytes], text[run.Offset:][:run.Bytes])
			startsLine := run.Offset == 0 || text[run.Offset-1] == '\n'
			if !startsLine || run.Offset < end || run.Newlines != bytes.Count(text[:run.Offset], []byte("\n")) {
				t.Fatalf("%s: %+v is out of place", what, run)
			}
			end = run.Offset + run.Bytes
		}
		written += run.Bytes
		if detail == method.WholeBlocks || out[written-1] != '\n' {
			t.Fatalf("%s: got %+v", what, run)
		}
	}
	got, want := q.selected(out[:written]), q.selected(text)
	if detail != method.LiteralsAlone {
		testkit.Same(t, what, slices.Concat(got...), slices.Concat(want...))
	} else if len(got) != len(want) {
		t.Fatalf("%s: got %d lines, want %d", what, len(got), len(want))
	}
	return abridged && written < len(text)/2
}

const details = int(method.LiteralsAlone) + 1

func TestASieveGivesEveryLineWithAMatchWholeAndInItsPlace(t *testing.T) {
	texts := kindsOfText(90_000)
	texts["awkward"] = awkwardRecords(150_000)
	texts["paragraphs"] = paragraphs(90_000)
	trials := 300
	if testing.Short() {
		trials = 60
	}
	for name, text := range texts {
		p := packLines(t, text)
		r := testkit.Random(1)
		var a arena.Arena
		abridged := 0
		for trial := range trials {
			i, detail := r.IntN(len(p.texts)), method.Detail(trial%details)
			q := randomQuery(r, p.texts[i])
			a.Reset()
			if p.checkLines(t, p.open(t, &a, method.Little).Sieve(q.needs(), detail), q, detail, i) {
				abridged++
			}
		}
		if abridged < trials/20 {
			t.Errorf("%s: only %d blocks were abridged", name, abridged)
		}
	}
}

func TestNumbersAreComparedAsValues(t *testing.T) {
	p := packLines(t, awkwardRecords(150_000))
	m := p.open(t, new(arena.Arena), method.Little)
	if uses := m.Describe().Uses; !slices.Contains(uses, "numbers") || !slices.Contains(uses, "copies") {
		t.Fatalf("the text uses %q", uses)
	}
	out := make([]byte, len(p.texts[0])+method.Slack)
	before, _, _ := bytes.Cut(p.texts[0], []byte(" - "))
	for _, piece := range [][]byte{before[bytes.LastIndexByte(before, '\n')+1:], []byte(`" 500 `), []byte("T00:01:1")} {
		q := query{pieces: [][]byte{piece}}
		runs, ok := m.Sieve(q.needs(), method.LinesAlone).Lines(0, p.blocks[0], out, nil)
		if want := len(slices.Concat(q.selected(p.texts[0])...)); !ok || len(runs) != 1 || runs[0].Bytes > want+len(out)/20 {
			t.Errorf("%q: got %+v, %t, for %d bytes of matching lines", piece, runs, ok, want)
		}
	}
}

func TestCrowdedBlocksAreLeftToBeUnpacked(t *testing.T) {
	p := packLines(t, testkit.Log(1, 90_000))
	sieve := p.open(t, new(arena.Arena), method.Little).Sieve(query{pieces: [][]byte{[]byte("INFO")}}.needs(), method.LinesAlone)
	var taken []bool
	for range 3 {
		_, ok := sieve.Lines(0, p.blocks[0], make([]byte, len(p.texts[0])+method.Slack), nil)
		taken = append(taken, ok)
	}
	if !slices.Equal(taken, []bool{true, true, false}) {
		t.Errorf("got %t", taken)
	}
}

// FuzzSearchOnTokens cuts a query from a text and adds to it. It then damages the block, which may give any lines but no panic.
func FuzzSearchOnTokens(f *testing.F) {
	texts := []packed{packLines(f, awkwardRecords(60_000)), packLines(f, testkit.Log(1, 40_000)), packLines(f, paragraphs(30_000))}
	for i := range uint16(16) {
		f.Add(uint8(i), uint16(997)*i, uint8(3+i), "", uint8(5*i), 331*i)
	}
	f.Add(uint8(0), uint16(0), uint8(0), "0x00", uint8(1), uint16(9))
	var a arena.Arena
	f.Fuzz(func(t *testing.T, which uint8, at uint16, size uint8, more string, flags uint8, damagedBit uint16) {
		p := texts[int(which)%len(texts)]
		piece := slices.Concat(cut(p.texts[1], int(at)%len(p.texts[1]), int(size%32)), []byte(strings.ToValidUTF8(more, "")))
		q := query{pieces: bytes.FieldsFunc(piece, func(r rune) bool { return r == '\n' }), folded: flags&4 != 0, wholeWords: flags&8 != 0}
		detail := method.Detail(int(flags) % details)
		a.Reset()
		sieve := p.open(t, &a, method.Little).Sieve(q.needs(), detail)
		p.checkLines(t, sieve, q, detail, 1)
		if sieve.Lines != nil {
			damaged := bytes.Clone(p.blocks[1])
			damaged[int(damagedBit/8)%len(damaged)] ^= 1 << (damagedBit % 8)
			sieve.Lines(0, damaged, make([]byte, len(p.texts[1])+method.Slack), nil)
		}
	})
}
