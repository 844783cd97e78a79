package match

import (
	"regexp/syntax"
	"slices"

	"github.com/mdz/mdz/internal/method/literal"
)

const (
	// maxAlternatives bounds the texts that an expression is multiplied out to.
	maxAlternatives = 32
	// maxChoice bounds the literals of one choice.
	maxChoice = 256
)

// facts is what is known of an expression: all that it can match, or else what it needs.
type facts struct {
	exact literal.Choice
	needs literal.Need
}

func exactly(runes ...rune) facts { return facts{exact: literal.Choice{runes}} }

func (f facts) need() literal.Need {
	if f.exact != nil && f.exact.Shortest() > 0 {
		return literal.Need{f.exact}
	}
	return f.needs
}

// An analysis works out the literals that matches must hold.
type analysis struct {
	// folded says that some literal so far may stand in any letter case.
	folded bool
}

func (a *analysis) of(tree *syntax.Regexp) facts {
	switch tree.Op {
	case syntax.OpLiteral:
		a.folded = a.folded || tree.Flags&syntax.FoldCase != 0
		return exactly(tree.Rune...)
	case syntax.OpCharClass:
		return classFacts(tree.Rune)
	case syntax.OpEmptyMatch, syntax.OpNoWordBoundary:
		return exactly()
	case syntax.OpWordBoundary, syntax.OpBeginLine, syntax.OpEndLine, syntax.OpBeginText, syntax.OpEndText:
		return exactly(literal.WordEdge)
	case syntax.OpCapture: // The only groups are the assertions that no word goes on.
		return exactly(literal.WordEdge)
	case syntax.OpQuest:
		return either(a.of(tree.Sub[0]), exactly())
	case syntax.OpPlus:
		return facts{needs: a.of(tree.Sub[0]).need()}
	case syntax.OpRepeat:
		return repeatFacts(a.of(tree.Sub[0]), tree.Min, tree.Max)
	case syntax.OpConcat:
		parts := make([]facts, len(tree.Sub))
		for i, sub := range tree.Sub {
			parts[i] = a.of(sub)
		}
		return sequence(parts)
	case syntax.OpAlternate:
		f := a.of(tree.Sub[0])
		for _, sub := range tree.Sub[1:] {
			f = either(f, a.of(sub))
		}
		return f
	default:
		return facts{}
	}
}

func classFacts(ranges []rune) facts {
	const smallClass = 6
	var exact literal.Choice
	for i := 0; i < len(ranges); i += 2 {
		for r := ranges[i]; r <= ranges[i+1]; r++ {
			if len(exact) == smallClass {
				return facts{}
			}
			exact = append(exact, literal.Literal{r})
		}
	}
	return facts{exact: exact}
}

func repeatFacts(f facts, least, most int) facts {
	const fewCopies = 8
	if least == 0 {
		return facts{}
	}
	if len(f.exact) != 1 || len(f.exact[0]) > longLiteral {
		return facts{needs: f.need()}
	}
	copies := exactly(slices.Repeat(f.exact[0], min(least, fewCopies))...)
	if least == most && least <= fewCopies {
		return copies
	}
	return facts{needs: copies.need()}
}

func either(a, b facts) facts {
	if a.exact != nil && b.exact != nil && len(a.exact)+len(b.exact) <= maxAlternatives {
		return facts{exact: slices.Concat(a.exact, b.exact)}
	}
	if len(a.need()) == 0 || len(b.need()) == 0 {
		return facts{}
	}
	both := slices.Concat(a.need().Strongest(), b.need().Strongest())
	if len(both) > maxChoice {
		return facts{}
	}
	return facts{needs: literal.Need{both}}
}

// A literal of longLiteral characters gains nothing from more.
const longLiteral = 64

// sequence multiplies out each run of exact parts. Every run, and every other part, adds what it needs.
func sequence(parts []facts) facts {
	var needs literal.Need
	run := exactly()
	isOneRun := true
	for _, part := range parts {
		if part.exact == nil || len(run.exact)*len(part.exact) > maxAlternatives || len(run.exact[0]) > longLiteral {
			needs = append(needs, run.need()...)
			run = exactly()
			isOneRun = false
		}
		if part.exact == nil {
			needs = append(needs, part.needs...)
		} else {
			run.exact = product(run.exact, part.exact)
		}
	}
	if isOneRun {
		return run
	}
	return facts{needs: append(needs, run.need()...)}
}

func product(heads, tails literal.Choice) (all literal.Choice) {
	for _, head := range heads {
		for _, tail := range tails {
			all = append(all, slices.Concat(head, tail))
		}
	}
	return all
}
