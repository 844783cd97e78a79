package match

import (
	"cmp"
	"math"
	"regexp/syntax"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/mdz/mdz/internal/machine/kernel"
)

const (
	// wordEdge in a literal says that no word goes on across that place.
	wordEdge = -1

	maxAlternatives = 32
	maxPatterns     = 256
	maxReach        = 32
)

type literal []rune

// A choice is literals of which a match holds at least one.
type choice []literal

// A need is choices that a match meets all of.
type need []choice

// findNeeds works out the literals that matches must hold.
func (p *Pattern) findNeeds(expressions []string) {
	if len(expressions) > maxPatterns {
		return
	}
	needs, longest := []need{}, 0
	for _, expression := range expressions {
		tree, err := p.parse(expression)
		if err != nil {
			return
		}
		f := p.analyse(tree)
		n := f.need()
		if len(n) == 0 {
			return
		}
		needs, longest = append(needs, n), max(longest, f.longest())
	}
	if p.needs = needs; longest <= maxReach {
		p.reach = longest
	}

	var literals choice
	for _, n := range needs {
		literals = append(literals, n.strongest()...)
	}
	if len(literals) <= maxAlternatives {
		p.fingerprint = &kernel.Fingerprint{}
		for i, l := range literals {
			allow(p.fingerprint, i%8, l.rarestPart(), p.foldNeeds)
		}
	}
}

// facts is what is known of an expression: all that it can match, or else what it needs.
type facts struct {
	exact choice
	needs need
}

func (f facts) need() need {
	if f.exact != nil && f.exact.shortest() > 0 {
		return need{f.exact}
	}
	return f.needs
}

// longest returns the most bytes that a match can span, in any letter case.
func (f facts) longest() (most int) {
	if f.exact == nil {
		return math.MaxInt
	}
	for _, l := range f.exact {
		size := 0
		for _, r := range l.text() {
			widest := len(encode(nil, r))
			for other := unicode.SimpleFold(r); other != r; other = unicode.SimpleFold(other) {
				widest = max(widest, utf8.RuneLen(other))
			}
			size += widest
		}
		most = max(most, size)
	}
	return most
}

func exactly(runes ...rune) facts { return facts{exact: choice{runes}} }

func (p *Pattern) analyse(tree *syntax.Regexp) facts {
	switch tree.Op {
	case syntax.OpLiteral:
		p.foldNeeds = p.foldNeeds || tree.Flags&syntax.FoldCase != 0
		return exactly(tree.Rune...)
	case syntax.OpCharClass:
		return classFacts(tree.Rune)
	case syntax.OpEmptyMatch, syntax.OpNoWordBoundary:
		return exactly()
	case syntax.OpWordBoundary, syntax.OpBeginLine, syntax.OpEndLine, syntax.OpBeginText, syntax.OpEndText:
		return exactly(wordEdge)
	case syntax.OpCapture:
		if tree.Sub[0].Op == syntax.OpEmptyMatch && (tree.Name == notAfterWord || tree.Name == notBeforeWord) {
			return exactly(wordEdge)
		}
		return p.analyse(tree.Sub[0])
	case syntax.OpQuest:
		return either(p.analyse(tree.Sub[0]), exactly())
	case syntax.OpPlus, syntax.OpRepeat:
		if tree.Op == syntax.OpPlus || tree.Min > 0 {
			return facts{needs: p.analyse(tree.Sub[0]).need()}
		}
	case syntax.OpConcat:
		return p.concatFacts(tree.Sub)
	case syntax.OpAlternate:
		f := p.analyse(tree.Sub[0])
		for _, sub := range tree.Sub[1:] {
			f = either(f, p.analyse(sub))
		}
		return f
	}
	return facts{}
}

func classFacts(ranges []rune) facts {
	const smallClass = 6
	var exact choice
	for i := 0; i < len(ranges); i += 2 {
		for r := ranges[i]; r <= ranges[i+1]; r++ {
			if exact = append(exact, literal{r}); len(exact) > smallClass {
				return facts{}
			}
		}
	}
	return facts{exact: exact}
}

func either(a, b facts) facts {
	if a.exact != nil && b.exact != nil && len(a.exact)+len(b.exact) <= maxAlternatives {
		return facts{exact: slices.Concat(a.exact, b.exact)}
	}
	if len(a.need()) == 0 || len(b.need()) == 0 {
		return facts{}
	}
	if both := slices.Concat(a.need().strongest(), b.need().strongest()); len(both) <= maxPatterns {
		return facts{needs: need{both}}
	}
	return facts{}
}

// concatFacts multiplies out each run of exact parts.
func (p *Pattern) concatFacts(parts []*syntax.Regexp) facts {
	const longEnough = 64
	var needs need
	run, whole := exactly(), true
	for _, part := range parts {
		f := p.analyse(part)
		if f.exact == nil || len(run.exact)*len(f.exact) > maxAlternatives || len(run.exact[0]) > longEnough {
			needs, run, whole = append(needs, run.need()...), exactly(), false
		}
		if f.exact == nil {
			needs = append(needs, f.needs...)
			continue
		}
		var product choice
		for _, head := range run.exact {
			for _, tail := range f.exact {
				product = append(product, slices.Concat(head, tail))
			}
		}
		run.exact = product
	}
	if whole {
		return run
	}
	return facts{needs: append(needs, run.need()...)}
}

func (l literal) text() literal {
	return slices.DeleteFunc(slices.Clone(l), func(r rune) bool { return r == wordEdge })
}

func (c choice) shortest() int {
	least := len(c[0].text())
	for _, l := range c[1:] {
		least = min(least, len(l.text()))
	}
	return least
}

func (n need) strongest() choice {
	return slices.MaxFunc(n, func(a, b choice) int { return cmp.Or(a.shortest()-b.shortest(), len(b)-len(a)) })
}

// rarestPart guesses which few characters of the literal are least common in text.
func (l literal) rarestPart() literal {
	const commonFirst = " etaoinsrhldcumfpgwyb,.vk"
	text := l.text()
	best, highest := text, -1
	for at := 0; at+kernel.FingerprintBytes <= len(text); at++ {
		part, rarity := text[at:at+kernel.FingerprintBytes], 0
		for _, r := range part {
			rarity += int(min(uint(strings.IndexRune(commonFirst, r)), uint(len(commonFirst))))
		}
		if rarity > highest {
			best, highest = part, rarity
		}
	}
	return best
}

// allow lets the start of text pass in a lane, in any case if folded.
func allow(f *kernel.Fingerprint, lane int, text literal, folded bool) {
	var from func(offset int, rest literal)
	from = func(offset int, rest literal) {
		if offset >= kernel.FingerprintBytes {
			return
		}
		if len(rest) == 0 {
			f.Allow(lane, offset, 0, 0)
			from(offset+1, nil)
			return
		}
		for r := rest[0]; ; {
			spelled := encode(nil, r)
			for i, b := range spelled[:min(len(spelled), kernel.FingerprintBytes-offset)] {
				f.Allow(lane, offset+i, b, 0xff)
			}
			from(offset+len(spelled), rest[1:])
			if r = unicode.SimpleFold(r); !folded || r == rest[0] {
				return
			}
		}
	}
	from(0, text)
}
