package dialect

import (
	"errors"
	"math"
	"regexp/syntax"
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/mdz/mdz/internal/method/literal"
)

// Go's syntax lacks these assertions. Each is an empty group of that name, and a tree has no other group.
const (
	NotAfterWord  = "notAfterWord"
	NotBeforeWord = "notBeforeWord"
)

func assertion(name string) string { return "(?P<" + name + ">)" }

// WholeWords returns an expression that matches only where no word goes on before or after.
func WholeWords(expression string) string {
	return assertion(NotAfterWord) + "(?:" + expression + ")" + assertion(NotBeforeWord)
}

// WholeLines returns an expression that matches only all of a line.
func WholeLines(expression string) string { return "^(?:" + expression + ")$" }

// maxSteps bounds an expression with its repeats written out.
const maxSteps = 2 << 20

// Parse returns the tree of a translated expression.
func Parse(expression string, o Options) (*syntax.Regexp, error) {
	flags := syntax.Perl | syntax.DotNL
	if o.IgnoreCase {
		flags |= syntax.FoldCase
	}
	tree, err := syntax.Parse(expression, flags)
	if cause, ok := errors.AsType[*syntax.Error](err); ok {
		return nil, errors.New(cause.Code.String()) // The rest quotes the translation, which the user never wrote.
	}
	if err != nil {
		return nil, err
	}
	restoreRepeats(tree)
	if steps(tree) > maxSteps {
		return nil, errors.New("expression too large")
	}
	return tree, nil
}

func restoreRepeats(tree *syntax.Regexp) {
	if least, most, ok := parseRepeatName(tree.Name); ok {
		*tree = syntax.Regexp{Op: syntax.OpRepeat, Min: least, Max: most, Sub: slices.Clone(tree.Sub)}
	}
	for _, sub := range tree.Sub {
		restoreRepeats(sub)
	}
}

// steps stops counting just past maxSteps.
func steps(tree *syntax.Regexp) int64 {
	total := int64(1)
	if tree.Op == syntax.OpLiteral {
		total = int64(len(tree.Rune))
	}
	for _, sub := range tree.Sub {
		total += steps(sub)
	}
	if tree.Op == syntax.OpRepeat {
		total *= int64(max(tree.Min, tree.Max, 1))
	}
	return min(total, maxSteps+1)
}

// Reversed returns a tree that matches the same texts, read from their end. Assertions keep their meaning.
func Reversed(tree *syntax.Regexp) *syntax.Regexp {
	reversed := *tree
	reversed.Sub = nil
	for _, sub := range slices.Backward(tree.Sub) {
		reversed.Sub = append(reversed.Sub, Reversed(sub))
	}
	if tree.Op == syntax.OpLiteral {
		reversed.Rune = slices.Clone(tree.Rune)
		slices.Reverse(reversed.Rune)
	}
	return &reversed
}

// Core returns a tree that selects the same lines, without the optional parts at either end.
func Core(tree *syntax.Regexp) *syntax.Regexp {
	if tree.Op != syntax.OpConcat {
		return tree
	}
	isOptional := func(part *syntax.Regexp) bool {
		return part.Op == syntax.OpStar || part.Op == syntax.OpQuest || part.Op == syntax.OpRepeat && part.Min == 0
	}
	parts := tree.Sub
	for len(parts) > 1 && isOptional(parts[0]) {
		parts = parts[1:]
	}
	for len(parts) > 1 && isOptional(parts[len(parts)-1]) {
		parts = parts[:len(parts)-1]
	}
	return &syntax.Regexp{Op: syntax.OpConcat, Sub: parts}
}

// Endless is the reach of an expression whose matches may be of any length. An offset can be added to it.
const Endless = math.MaxInt / 4

// Reach returns the most bytes that a match can span.
func Reach(tree *syntax.Regexp) int {
	var most int64
	switch tree.Op {
	case syntax.OpStar, syntax.OpPlus:
		return Endless
	case syntax.OpAnyChar, syntax.OpAnyCharNotNL:
		return utf8.UTFMax
	case syntax.OpCharClass:
		if len(tree.Rune) > 0 && tree.Rune[len(tree.Rune)-1] < utf8.RuneSelf {
			return 1
		}
		return utf8.UTFMax
	case syntax.OpLiteral:
		for _, r := range tree.Rune {
			most += int64(widest(r, tree.Flags))
		}
	case syntax.OpRepeat:
		if tree.Max == unbounded {
			return Endless
		}
		most = int64(tree.Max) * int64(Reach(tree.Sub[0]))
	case syntax.OpAlternate:
		for _, sub := range tree.Sub {
			most = max(most, int64(Reach(sub)))
		}
	default:
		for _, sub := range tree.Sub {
			most = min(most+int64(Reach(sub)), Endless)
		}
	}
	return int(min(most, Endless))
}

// widest returns the most bytes that a character takes in any letter case that the flags allow.
func widest(r rune, flags syntax.Flags) int {
	if literal.IsStray(r) {
		return 1
	}
	size := utf8.RuneLen(r)
	for other := unicode.SimpleFold(r); other != r && flags&syntax.FoldCase != 0; other = unicode.SimpleFold(other) {
		size = max(size, utf8.RuneLen(other))
	}
	return size
}
