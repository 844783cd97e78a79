// Package dfa runs regular expressions as automata whose states are built as the text asks for them.
//
// A Finder tells which lines match, and a Spanner where the matches lie. Go's own engine is too
// slow for whole files, and knows word boundaries only for ASCII.
package dfa

import (
	"regexp/syntax"
	"unicode/utf8"

	"github.com/mdz/mdz/internal/method/literal"
	"github.com/mdz/mdz/internal/search/match/dialect"
)

// A side is what lies next to a place in a line.
type side uint8

const (
	lineEdge side = iota
	wordSide
	otherSide
	sides
)

func sideOf(r rune) side {
	if literal.IsWord(r) {
		return wordSide
	}
	return otherSide
}

// A LineEnd says how lines end.
type LineEnd struct {
	Byte byte
	// CRLF makes a carriage return before that byte part of the line end.
	CRLF bool
}

func (e LineEnd) sideBefore(text []byte) side {
	r, size := utf8.DecodeLastRune(text)
	if size == 0 || r == rune(e.Byte) {
		return lineEdge
	}
	return sideOf(r)
}

func sideAfter(restOfLine []byte) side {
	r, size := utf8.DecodeRune(restOfLine)
	if size == 0 {
		return lineEdge
	}
	return sideOf(r)
}

// A Program is a compiled expression, read with grep's idea of words and characters. It is safe for concurrent use.
type Program struct {
	*syntax.Prog
	end LineEnd
	// groups names the assertions, by the number of their group.
	groups []string
	layout
}

// Compile takes a tree from dialect.Parse.
func Compile(tree *syntax.Regexp, end LineEnd) *Program {
	compiled, _ := syntax.Compile(tree.Simplify()) // It has no way to fail.
	p := &Program{Prog: compiled, end: end, groups: tree.CapNames()}
	p.layout = newLayout(p)
	return p
}

func isConsuming(inst *syntax.Inst) bool {
	return inst.Op == syntax.InstRune || inst.Op == syntax.InstRune1 || inst.Op == syntax.InstRuneAny || inst.Op == syntax.InstRuneAnyNotNL
}

// consumes lets a stray byte match only where it is named: not a dot, nor a class that spans the surrogates.
func consumes(inst *syntax.Inst, r rune) bool {
	switch inst.Op {
	case syntax.InstRune1:
		return r == inst.Rune[0]
	case syntax.InstRune:
		return inst.MatchRune(r) && (!literal.IsStray(r) || !inst.MatchRune(literal.StrayBase))
	case syntax.InstRuneAnyNotNL:
		return !literal.IsStray(r) && r != '\n'
	default:
		return !literal.IsStray(r)
	}
}

// holds judges an assertion at a place.
func (p *Program) holds(inst *syntax.Inst, before, after side) bool {
	if inst.Op == syntax.InstCapture {
		if p.groups[inst.Arg/2] == dialect.NotAfterWord {
			return before != wordSide
		}
		return after != wordSide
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

// A walker follows the instructions that consume nothing.
type walker struct {
	*Program
	// visited holds, for each instruction, the number of the last walk that came to it.
	visited []uint64
	walks   uint64
	stack   []uint32
	reached []uint32
}

// walk starts from the threads at a place. It returns the instructions that then wait for a
// character, which are valid until the next walk, and whether a match ends at that place.
func (w *walker) walk(threads []uint32, before, after side) (waiting []uint32, matches bool) {
	w.walks++
	w.reached = w.reached[:0]
	w.stack = append(w.stack[:0], threads...)
	for len(w.stack) > 0 {
		top := len(w.stack) - 1
		pc := w.stack[top]
		w.stack = w.stack[:top]
		if w.visited[pc] == w.walks {
			continue
		}
		w.visited[pc] = w.walks
		switch inst := &w.Inst[pc]; inst.Op {
		case syntax.InstMatch:
			matches = true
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
	return w.reached, matches
}
