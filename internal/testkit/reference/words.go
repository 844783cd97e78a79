package reference

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// words is the model of a words segment.
type words struct {
	*code
	uses      int
	distances model
	fields    []field
	values    model
	entries   []entry // by rank
}

const (
	usesCopies = 1
	usesPieces = 2
	usesBinary = 4
	copyMarks  = 240
)

func readFormat1Model(in *input, textBytes uint64) *words {
	return &words{code: readCode(in), entries: readFormat1Vocabulary(in, int(textBytes))}
}

func readModel(in *input, textBytes uint64) *words {
	w := &words{code: readCode(in), uses: in.count(7, "uses")}
	fields := in.count(1024, "field count")
	need(fields == 0 || w.uses&usesPieces != 0, "numbers need pieces")
	tables, marks := in.stream(), fields
	if w.uses&usesCopies != 0 {
		w.distances = tables.model(8, 84)
		for _, t := range w.distances {
			need(slices.Max(slices.Collect(maps.Keys(t))) < 2<<9, "a distance's codeword has at most 9 bits")
		}
		marks += copyMarks
	}
	for range fields {
		w.fields = append(w.fields, readField(tables))
	}
	if fields > 0 {
		w.values = tables.model(fields, 1520)
	}
	tables.close()
	w.entries = readVocabulary(in, marks, int(textBytes))
	return w
}

func (w *words) unpack(packed []byte) (text []byte) {
	codewords, side := &stream{data: packed}, &stream{}
	if w.uses != 0 {
		in := &input{packed}
		codewords = in.stream()
		side.data = in.rest
		if len(codewords.data) == 0 {
			need(w.uses&usesBinary != 0, "a block has codewords")
			return unzstd(side.data)
		}
	}
	var parts []part
	for !codewords.onlyPaddingLeft() {
		rank := w.rank(codewords)
		need(rank < uint64(len(w.entries)) && len(parts) <= 4<<20, "rank")
		parts = append(parts, w.entries[rank]...)
	}
	if w.uses&usesCopies != 0 {
		parts = w.resolveCopies(parts, side)
	}
	w.readNumbers(parts, side)
	side.close()
	return entry(parts).text()
}

func (w *words) resolveCopies(parts []part, side *stream) (tokens []part) {
	remembered := []int{1, 2, 3}
	for _, p := range parts {
		if !p.isMark || p.mark >= copyMarks {
			tokens = append(tokens, p)
			continue
		}
		kind, class := p.mark%4, p.mark/4
		length := 1 + int(side.value(class, 3))
		var distance int
		if kind == 0 {
			distance = 1 + side.number(w.distances[min(class, 7)], 3)
			remembered = remembered[:2]
		} else {
			distance = remembered[kind-1]
			remembered = slices.Delete(remembered, kind-1, kind)
		}
		remembered = slices.Insert(remembered, 0, distance)
		need(distance <= len(tokens) && len(tokens)+length <= 4<<20, "a copy lies within its block")
		for range length {
			tokens = append(tokens, tokens[len(tokens)-distance])
		}
	}
	return tokens
}

type field struct {
	picture                  string
	base, precision          int
	startsSpaced, endsSpaced bool
	difference               bool
}

func readField(s *stream) (f field) {
	for range s.bits(4) {
		f.picture += string("#.:,0xLU"[s.bits(3)])
	}
	f.base = s.bits(2)
	f.endsSpaced = s.bits(1) == 1
	f.startsSpaced = s.bits(1) == 1
	f.precision = 1 + s.bits(3)
	f.difference = s.bits(1) == 1
	need(strings.Contains(f.picture, "#") && f.base <= 2 && f.precision <= 6, "field")
	return f
}

func (w *words) readNumbers(tokens []part, side *stream) {
	recent := make([][16]int64, len(w.fields))
	for i, p := range tokens {
		if !p.isMark {
			continue
		}
		index := p.mark - copyMarks*(w.uses&usesCopies)
		f, list := w.fields[index], &recent[index]
		symbol := side.symbol(w.values[index])
		var value int64
		if symbol < 16 {
			value = list[symbol]
		} else {
			need(symbol-16 < (53-f.precision)<<(f.precision-1), "a number has at most 51 bits")
			value = side.value(symbol-16, f.precision)
			if f.difference {
				value = list[0] + (value>>1 ^ -(value & 1))
			}
		}
		copy(list[1:min(symbol+1, 16)], list[:])
		list[0] = value
		tokens[i] = part{text: f.write(value), startsSpaced: f.startsSpaced, endsSpaced: f.endsSpaced}
	}
}

func (f field) write(value int64) string {
	places := strings.Count(f.picture, "#")
	digits := fmt.Sprintf([]string{"%0*d", "%0*x", "%0*X"}[f.base], places, value)
	text := strings.Replace(f.picture, "#", digits[:len(digits)-places]+"#", 1)
	for _, digit := range digits[len(digits)-places:] {
		text = strings.Replace(text, "#", string(digit), 1)
	}
	need(value >= 0 && len(text) <= 15, "a number's text")
	return text
}
