package match

import (
	"encoding/binary"
	"slices"
	"unicode/utf8"

	"github.com/mdz/mdz/internal/method/literal"
	"github.com/mdz/mdz/internal/search/match/set"
)

// Up to fewTexts of up to longText bytes are left to an automaton, which a fingerprint makes quicker than hashing.
const (
	fewTexts = maxAlternatives
	longText = 32 << 10
)

// texts is the plain patterns, when they are many.
type texts struct {
	options Options
	// all is folded if case is ignored.
	all []string
	set *set.Set
}

func compileTexts(all []string, o Options) *texts {
	if o.IgnoreCase {
		var f folder
		var text []byte
		for i := range all {
			text = append(text[:0], all[i]...)
			all[i] = string(f.fold(text))
		}
	}
	bound := set.Anywhere
	switch {
	case o.WholeLines:
		bound = set.WholeLines
	case o.WholeWords:
		bound = set.WholeWords
	}
	return &texts{options: o, all: all, set: set.New(all, bound)}
}

// reach returns the most bytes that a match can span. The Kelvin sign is three times as long as its folded form.
func (t *texts) reach() int { return 3 * t.set.Longest() }

func (t *texts) addNeeds(needs *literal.Needs) bool {
	if len(t.all) > maxNeeds {
		return false
	}
	var edge literal.Literal
	if t.options.WholeWords || t.options.WholeLines {
		edge = literal.Literal{literal.WordEdge}
	}
	for _, text := range t.all {
		l := literal.AppendRunes(slices.Clone(edge), []byte(text))
		needs.Any = append(needs.Any, literal.Need{literal.Choice{append(l, edge...)}})
	}
	return true
}

type textEngine struct {
	*texts
	folder folder
	cursor textCursor
}

func (e *textEngine) lines(found []int, text []byte) []int {
	const chunkBytes = 16 << 10
	end := e.options.lineEnd().Byte
	for from := 0; from < len(text); {
		to := lineEnd(text, min(from+chunkBytes, len(text)), end)
		chunk := e.compared(text[from:to])
		if len(chunk) == to-from {
			found = e.chunkLines(found, chunk, from)
			from = to
			continue
		}
		// Folding has moved the lines, so each is taken alone.
		for from < to {
			next := lineEnd(text, from, end)
			found = e.chunkLines(found, e.compared(text[from:next]), from)
			from = next
		}
	}
	return found
}

func (e *textEngine) chunkLines(found []int, chunk []byte, offset int) []int {
	end := e.options.lineEnd().Byte
	for at := 0; at < len(chunk); {
		if e.options.WholeLines {
			next := lineEnd(chunk, at, end)
			if e.set.Has(e.options.trimReturn(chunk[at : next-1])) {
				found = append(found, offset+at)
			}
			at = next
			continue
		}
		start, _ := e.set.Next(chunk, at)
		if start < 0 {
			break
		}
		found = append(found, offset+start)
		at = lineEnd(chunk, start, end)
	}
	return found
}

// compared returns text in the form that the set holds.
func (e *textEngine) compared(text []byte) []byte {
	if e.options.IgnoreCase {
		return e.folder.fold(text)
	}
	return text
}

func (e *textEngine) matchesIn(line []byte) cursor {
	c := &e.cursor
	*c = textCursor{set: e.set, line: e.compared(line), origins: c.origins[:0]}
	if len(c.line) == len(line) {
		return c
	}
	for at := 0; at < len(line); {
		_, size := literal.Decode(line[at:])
		_, foldedSize := literal.Decode(c.line[len(c.origins):])
		for range foldedSize {
			c.origins = append(c.origins, at)
		}
		at += size
	}
	c.origins = append(c.origins, len(line))
	return c
}

type textCursor struct {
	set  *set.Set
	line []byte
	// origins is empty unless folding has shortened the line. It then gives each offset's place in the original.
	origins []int
}

func (c *textCursor) next(from int) (start, end int) {
	if len(c.origins) == 0 {
		return c.set.Next(c.line, from)
	}
	from, _ = slices.BinarySearch(c.origins, from)
	if start, end = c.set.Next(c.line, from); start < 0 {
		return start, end
	}
	return c.origins[start], c.origins[end]
}

// A folder does what literal.AppendFolded does, at the speed of a search. No character grows.
type folder struct {
	buffer []byte
	// byRune has the folded form, or 0, of each character up to the highest that was met.
	byRune []rune
}

// fold returns a copy that is valid until the next call.
func (f *folder) fold(text []byte) []byte {
	const ones = 0x0101010101010101
	out := slices.Grow(f.buffer[:0], len(text))
	for len(text) > 0 {
		if len(text) >= 8 && binary.LittleEndian.Uint64(text)&(0x80*ones) == 0 {
			word := binary.LittleEndian.Uint64(text)
			// Each sum carries into the top bit of the bytes from 'a' on, or past 'z'.
			small := (word + (0x80-'a')*ones) &^ (word + (0x7f-'z')*ones) & (0x80 * ones)
			out = binary.LittleEndian.AppendUint64(out, word-small>>2)
			text = text[8:]
			continue
		}
		r, size := rune(text[0]), 1
		if r >= utf8.RuneSelf {
			r, size = literal.Decode(text)
		}
		out = literal.Encode(out, f.foldRune(r))
		text = text[size:]
	}
	f.buffer = out
	return out
}

func (f *folder) foldRune(r rune) rune {
	if missing := int(r) + 1 - len(f.byRune); missing > 0 {
		f.byRune = append(f.byRune, make([]rune, missing)...)
	}
	if f.byRune[r] == 0 {
		f.byRune[r] = literal.Fold(r)
	}
	return f.byRune[r]
}
