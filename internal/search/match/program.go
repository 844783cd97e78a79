package match

import (
	"regexp/syntax"
	"slices"

	"github.com/mdz/mdz/internal/segment/literal"
)

// A side is what lies next to a place in a line.
type side byte

const (
	lineEdge side = iota
	wordSide
	otherSide
)

func sideOf(r rune) side {
	if literal.IsWord(r) {
		return wordSide
	}
	return otherSide
}

// A program is a compiled expression, read with grep's idea of words and characters.
type program struct {
	*syntax.Prog
	groups []string
	// opens marks the bytes that may start a match.
	opens [256]bool
}

func newProgram(tree *syntax.Regexp) (*program, error) {
	compiled, err := syntax.Compile(tree.Simplify())
	if err != nil {
		return nil, err
	}
	p := &program{Prog: compiled, groups: tree.CapNames()}
	w := newWalker(p)
	for before := range otherSide + 1 {
		for b := range p.opens {
			w.begin()
			w.follow(uint32(p.Start), before, sideOf(rune(b)))
			p.opens[b] = p.opens[b] || b > 0x7f ||
				slices.ContainsFunc(w.reached, func(pc uint32) bool { return p.consumes(pc, rune(b)) })
		}
	}
	return p, nil
}

func (p *program) consumes(pc uint32, r rune) bool {
	inst := &p.Inst[pc]
	switch inst.Op {
	case syntax.InstRune1:
		return r == inst.Rune[0]
	case syntax.InstRune:
		// A stray byte matches only where it is named: not a dot, nor a class that spans the surrogates.
		return inst.MatchRune(r) && (!literal.IsStray(r) || !inst.MatchRune(literal.StrayBase))
	default:
		return !literal.IsStray(r)
	}
}

func (p *program) holds(inst *syntax.Inst, before, after side) bool {
	if inst.Op == syntax.InstCapture {
		name := p.groups[inst.Arg/2]
		return (name != notAfterWord || before != wordSide) && (name != notBeforeWord || after != wordSide)
	}
	met := syntax.EmptyNoWordBoundary
	if (before == wordSide) != (after == wordSide) {
		met = syntax.EmptyWordBoundary
	}
	if before == lineEdge {
		met |= syntax.EmptyBeginLine | syntax.EmptyBeginText
	}
	if after == lineEdge {
		met |= syntax.EmptyEndLine | syntax.EmptyEndText
	}
	return syntax.EmptyOp(inst.Arg)&^met == 0
}

// A walker follows the instructions that consume nothing, visiting each once for a place in the text.
type walker struct {
	*program
	reached []uint32 // the instructions that consume a character
	visited []uint64
	place   uint64
	stack   []uint32
}

func newWalker(p *program) *walker { return &walker{program: p, visited: make([]uint64, len(p.Inst))} }

func (w *walker) begin() { w.place, w.reached = w.place+1, w.reached[:0] }

// follow reports whether it came to the end of the program.
func (w *walker) follow(pc uint32, before, after side) (matched bool) {
	for w.stack = append(w.stack[:0], pc); len(w.stack) > 0; {
		pc, w.stack = w.stack[len(w.stack)-1], w.stack[:len(w.stack)-1]
		if w.visited[pc] == w.place {
			continue
		}
		w.visited[pc] = w.place
		switch inst := &w.Inst[pc]; inst.Op {
		case syntax.InstMatch:
			matched = true
		case syntax.InstFail:
		case syntax.InstAlt, syntax.InstAltMatch:
			w.stack = append(w.stack, inst.Arg, inst.Out)
		case syntax.InstNop:
			w.stack = append(w.stack, inst.Out)
		case syntax.InstCapture, syntax.InstEmptyWidth:
			if w.holds(inst, before, after) {
				w.stack = append(w.stack, inst.Out)
			}
		default:
			w.reached = append(w.reached, pc)
		}
	}
	return matched
}
