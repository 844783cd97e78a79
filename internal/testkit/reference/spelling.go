package reference

import (
	"fmt"
	"unicode/utf8"
)

type spelling struct {
	endings                int
	small, capital         []string // by symbol
	prefix, branch, follow model
}

func (sp spelling) letter(code int) string {
	const escapes = 0x110080
	switch {
	case code >= 0 && code < 256:
		return string([]byte{byte(code)})
	case sp.endings > 3 && code >= escapes && code < escapes+0x10000:
		return fmt.Sprintf(`\u%04x`, code-escapes)
	case sp.endings > 3 && code >= escapes && code < escapes+0x20000:
		return fmt.Sprintf(`\u%04X`, code-escapes-0x10000)
	}
	need(code >= 256 && code-128 <= utf8.MaxRune && utf8.ValidRune(rune(code-128)), "letter")
	return string(rune(code - 128))
}

func readSpelling(s *stream, endings int) spelling {
	count := s.gamma()
	need(count <= 1021, "letter count")
	sp := spelling{endings: endings, small: make([]string, endings), capital: make([]string, endings)}
	code, offset := -1, 0
	for range count {
		code += 1 + s.gamma()
		if capital := s.gamma(); capital > 0 {
			offset = capital - 1 - code
		}
		small, capital := sp.letter(code), sp.letter(code+offset)
		need(len(small) == len(capital), "a capital's size")
		sp.small = append(sp.small, small)
		sp.capital = append(sp.capital, capital)
	}
	sp.prefix = s.model(16, 256)
	sp.branch = s.model(count+endings, count+endings)
	sp.follow = s.model(count+endings, count+endings)
	s.close()
	return sp
}

func (sp spelling) run(s *stream, count int) (tokens []part) {
	symbols := []int{0}
	for range count {
		shared := s.symbol(sp.prefix[min(len(symbols)-1, 15)])
		need(shared < len(symbols), "shared prefix")
		symbols = append(symbols[:shared], s.symbol(sp.branch[symbols[shared]]))
		for symbols[len(symbols)-1] >= sp.endings {
			need(len(symbols) <= 255, "token size")
			symbols = append(symbols, s.symbol(sp.follow[symbols[len(symbols)-1]]))
		}
		ending := symbols[len(symbols)-1]
		token := part{endsSpaced: ending&8 != 0, startsSpaced: ending&16 != 0}
		if ending&4 != 0 {
			token.text = "_"
		}
		for i, symbol := range symbols {
			if ending&2 != 0 || ending&1 != 0 && i == 0 {
				token.text += sp.capital[symbol]
			} else {
				token.text += sp.small[symbol]
			}
		}
		need(len(token.text) >= 1 && len(token.text) <= 255, "token size")
		tokens = append(tokens, token)
	}
	s.close()
	return tokens
}
