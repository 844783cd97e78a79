package reference

import (
	"math/bits"
	"slices"
)

// A part is a token or a mark.
type part struct {
	text                     string
	startsSpaced, endsSpaced bool
	isMark                   bool
	mark                     int
}

type entry []part

func (e entry) text() (text []byte) {
	for i, p := range e {
		if i > 0 && e[i-1].endsSpaced && p.startsSpaced {
			text = append(text, ' ')
		}
		text = append(text, p.text...)
		need(len(text) <= 8<<20, "block size")
	}
	return text
}

// A vocabulary is entries by position, as far as they have been read.
type vocabulary struct {
	entries          []entry
	marks, irregular int
	classes, byRank  []int
	// oddStayOut says that an entry of an odd class is in no phrase.
	oddStayOut   bool
	bytes, parts int
}

func readCounts(in *input, marks, textBytes int) (v *vocabulary, tokens, phrases int) {
	most := min(1<<20-marks, 2*textBytes)
	tokens = in.count(most, "token count")
	v = &vocabulary{marks: marks, irregular: in.count(tokens, "irregular tokens"), parts: marks + tokens}
	for mark := range marks {
		v.entries = append(v.entries, entry{{isMark: true, mark: mark}})
	}
	return v, tokens, in.count(most-tokens, "phrase count")
}

func readVocabulary(in *input, marks, textBytes int) []entry {
	v, tokens, phrases := readCounts(in, marks, textBytes)
	tokenBytes := in.count(min(16<<20, textBytes), "token bytes")
	classCount := in.count(128, "class count")
	runLength := 1 << in.count(13, "run length")
	rows := in.count(1024, "signature rows")
	need(classCount > 0 && marks+tokens+phrases > 0, "vocabulary counts")
	spelling := readSpelling(in.stream(), 32)
	v.readClasses(in.stream(), classCount, marks+tokens+phrases)
	v.oddStayOut = true
	tables := in.stream()
	left, right := tables.model(21, 42), tables.model(21, 42)
	tables.close()
	in.bytes(uint64(rows * (((tokens+runLength-1)/runLength + 7) / 8)))

	eachRun := func(total int, read func(s *stream, count int)) {
		var sizes []uint64
		for range (total + runLength - 1) / runLength {
			sizes = append(sizes, in.number())
		}
		for i, size := range sizes {
			read(&stream{data: in.bytes(size)}, min(runLength, total-i*runLength))
		}
	}
	eachRun(tokens, func(s *stream, count int) { v.readTokens(spelling, s, count) })
	need(v.bytes == tokenBytes, "token bytes")
	eachRun(phrases, func(s *stream, count int) { v.readPhrases(left, right, s, count) })
	return v.ranked()
}

func readFormat1Vocabulary(in *input, textBytes int) []entry {
	v, tokens, phrases := readCounts(in, 0, textBytes)
	need(tokens > 0, "token count")
	spelling := readSpelling(in.stream(), 3)
	for len(v.entries) < tokens {
		total := v.bytes + in.count(min(16<<20, textBytes)-v.bytes, "token bytes")
		v.readTokens(spelling, in.stream(), min(8192, tokens-len(v.entries)))
		need(v.bytes == total, "a run's size")
	}
	v.readClasses(in.stream(), 64, tokens+phrases)
	s := &stream{data: in.bytes(uint64(len(in.rest)))}
	left, right := s.model(21, 42), s.model(21, 42)
	v.readPhrases(left, right, s, phrases)
	return v.ranked()
}

func (v *vocabulary) readTokens(sp spelling, s *stream, count int) {
	for _, token := range sp.run(s, count) {
		if len(v.entries) >= v.marks+v.irregular {
			token.startsSpaced, token.endsSpaced = true, true
		}
		v.entries = append(v.entries, entry{token})
		v.bytes += len(token.text)
		need(v.bytes <= 16<<20, "token bytes")
	}
}

func (v *vocabulary) readClasses(s *stream, classCount, entries int) {
	m := s.model(classCount, classCount)
	byClass := make([][]int, classCount)
	class := 0
	for position := range entries {
		class = s.symbol(m[class])
		v.classes = append(v.classes, class)
		byClass[class] = append(byClass[class], position)
	}
	s.close()
	v.byRank = slices.Concat(byClass...)
}

func (v *vocabulary) readPhrases(leftModel, rightModel model, s *stream, count int) {
	left, rank := 0, 0
	for range count {
		gap := s.number(leftModel[bits.Len(uint(rank))], 2)
		left = (left + gap) % (1 << 20)
		if gap != 0 {
			rank = 0
		}
		rank = (rank + s.number(rightModel[bits.Len(uint(rank))], 2)) % (1 << 20)
		need(left < len(v.entries) && rank < len(v.byRank) && v.byRank[rank] < len(v.entries), "a phrase's halves come first")
		right := v.byRank[rank]
		need(!v.oddStayOut || (v.classes[left]|v.classes[right])%2 == 0, "a half's class is even")
		phrase := slices.Concat(v.entries[left], v.entries[right])
		v.entries = append(v.entries, phrase)
		if v.marks > 0 {
			v.parts += len(phrase)
			need(len(phrase) <= 255 && v.parts <= 8<<20, "phrase size")
		} else {
			v.bytes += len(phrase.text())
			need(len(phrase.text()) <= 255 && v.bytes <= 32<<20, "phrase size")
		}
	}
	s.close()
}

func (v *vocabulary) ranked() (entries []entry) {
	for _, position := range v.byRank {
		entries = append(entries, v.entries[position])
	}
	return entries
}
