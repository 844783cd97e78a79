package reference

import (
	"math/bits"
	"slices"
	"unicode/utf8"
)

type entry struct {
	text                     string
	startsSpaced, endsSpaced bool
}

func (e entry) join(next entry) entry {
	if e.endsSpaced && next.startsSpaced {
		e.text += " "
	}
	return entry{e.text + next.text, e.startsSpaced, next.endsSpaced}
}

// readVocabulary returns the entries by rank.
func readVocabulary(in *input, textBytes uint64) []entry {
	tokens, unspaced, phrases := in.number(), in.number(), in.number()
	need(tokens >= 1 && unspaced <= tokens && tokens <= 1<<20 && phrases <= 1<<20-tokens && tokens+phrases <= 2*textBytes, "vocabulary counts")
	next := func() *stream { return &stream{data: in.bytes(in.number())} }
	spelling := readSpelling(next())
	var entries []entry
	total := 0
	for len(entries) < int(tokens) {
		size, before := in.number(), total
		need(size <= min(16<<20, textBytes)-uint64(total), "token bytes")
		for _, text := range spelling.run(next(), min(8192, int(tokens)-len(entries))) {
			spaced := len(entries) >= int(unspaced)
			entries, total = append(entries, entry{text, spaced, spaced}), total+len(text)
		}
		need(total-before == int(size), "a run's size")
	}
	byRank := readOrder(next(), int(tokens+phrases))

	s := &stream{data: in.bytes(uint64(len(in.rest)))}
	leftModel, rightModel := s.model(21, 42), s.model(21, 42)
	left, right := 0, 0
	for range phrases {
		gap := s.number(leftModel[bits.Len(uint(right))])
		if left = (left + gap) % (1 << 20); gap != 0 {
			right = 0
		}
		right = (right + s.number(rightModel[bits.Len(uint(right))])) % (1 << 20)
		need(left < len(entries) && right < len(byRank) && byRank[right] < len(entries), "a phrase's halves come first")
		phrase := entries[left].join(entries[byRank[right]])
		entries, total = append(entries, phrase), total+len(phrase.text)
		need(len(phrase.text) <= 255 && total <= 32<<20, "phrase size")
	}
	s.close()

	ranked := make([]entry, len(entries))
	for rank, position := range byRank {
		ranked[rank] = entries[position]
	}
	return ranked
}

// readOrder returns the position of each rank.
func readOrder(s *stream, entries int) []int {
	m := s.model(64, 64)
	var byClass [64][]int
	class := 0
	for position := range entries {
		class = s.symbol(m[class])
		byClass[class] = append(byClass[class], position)
	}
	s.close()
	return slices.Concat(byClass[:]...)
}

type spelling struct {
	small, capital         []string // by symbol
	prefix, branch, follow model
}

func letter(code int) string {
	if code >= 0 && code < 256 {
		return string([]byte{byte(code)})
	}
	need(code >= 256 && code-128 <= utf8.MaxRune && utf8.ValidRune(rune(code-128)), "letter")
	return string(rune(code - 128))
}

func readSpelling(s *stream) (sp spelling) {
	count := s.gamma()
	need(count <= 1021, "letter count")
	sp.small, sp.capital = make([]string, 3), make([]string, 3)
	code, offset := -1, 0
	for range count {
		code += 1 + s.gamma()
		if capital := s.gamma(); capital > 0 {
			offset = capital - 1 - code
		}
		sp.small, sp.capital = append(sp.small, letter(code)), append(sp.capital, letter(code+offset))
		need(len(letter(code)) == len(letter(code+offset)), "a capital's size")
	}
	sp.prefix, sp.branch, sp.follow = s.model(16, 256), s.model(count+3, count+3), s.model(count+3, count+3)
	s.close()
	return sp
}

func (sp spelling) run(s *stream, count int) (tokens []string) {
	symbols := []int{0}
	for range count {
		shared := s.symbol(sp.prefix[min(len(symbols)-1, 15)])
		need(shared < len(symbols), "shared prefix")
		symbols = append(symbols[:shared], s.symbol(sp.branch[symbols[shared]]))
		for symbols[len(symbols)-1] >= 3 {
			need(len(symbols) <= 255, "token size")
			symbols = append(symbols, s.symbol(sp.follow[symbols[len(symbols)-1]]))
		}
		text, ending := "", symbols[len(symbols)-1]
		for i, symbol := range symbols {
			if ending == 2 || ending == 1 && i == 0 {
				text += sp.capital[symbol]
			} else {
				text += sp.small[symbol]
			}
		}
		need(len(text) >= 1 && len(text) <= 255, "token size")
		tokens = append(tokens, text)
	}
	s.close()
	return tokens
}
