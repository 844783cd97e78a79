package match

import (
	"math"
	"regexp/syntax"
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/segment/literal"
)

const (
	maxAlternatives = 32
	maxPatterns     = 256
	maxReach        = 32
)

// findNeeds works out the literals that matches must hold.
func (p *Pattern) findNeeds(expressions []string) {
	if len(expressions) > maxPatterns {
		return
	}
	needs, longest := []literal.Need{}, 0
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

	var literals literal.Choice
	for _, n := range needs {
		literals = append(literals, n.Strongest()...)
	}
	if len(literals) <= maxAlternatives {
		p.fingerprint = &kernel.Fingerprint{}
		for i, l := range literals {
			literal.Allow(p.fingerprint, i%8, l.RarestPart(), p.foldNeeds)
		}
	}
}

// facts is what is known of an expression: all that it can match, or else what it needs.
type facts struct {
	exact literal.Choice
	needs literal.Need
}

func (f facts) need() literal.Need {
	if f.exact != nil && f.exact.Shortest() > 0 {
		return literal.Need{f.exact}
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
		for _, r := range l.Text() {
			widest := len(literal.Encode(nil, r))
			for other := unicode.SimpleFold(r); other != r; other = unicode.SimpleFold(other) {
				widest = max(widest, utf8.RuneLen(other))
			}
			size += widest
		}
		most = max(most, size)
	}
	return most
}

func exactly(runes ...rune) facts { return facts{exact: literal.Choice{runes}} }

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
		return exactly(literal.WordEdge)
	case syntax.OpCapture:
		if tree.Sub[0].Op == syntax.OpEmptyMatch && (tree.Name == notAfterWord || tree.Name == notBeforeWord) {
			return exactly(literal.WordEdge)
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
	var exact literal.Choice
	for i := 0; i < len(ranges); i += 2 {
		for r := ranges[i]; r <= ranges[i+1]; r++ {
			if exact = append(exact, literal.Literal{r}); len(exact) > smallClass {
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
	if both := slices.Concat(a.need().Strongest(), b.need().Strongest()); len(both) <= maxPatterns {
		return facts{needs: literal.Need{both}}
	}
	return facts{}
}

// concatFacts multiplies out each run of exact parts.
func (p *Pattern) concatFacts(parts []*syntax.Regexp) facts {
	const longEnough = 64
	var needs literal.Need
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
		var product literal.Choice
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
