// Package match finds the lines that patterns match, as GNU grep -E does in a UTF-8 locale.
//
// Go's regexp/syntax parses and compiles. The engines are our own, because Go's
// is too slow for whole files and knows word boundaries only for ASCII.
package match

import (
	"errors"
	"fmt"
	"regexp"
	"regexp/syntax"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/segment/literal"
)

// ErrPattern reports a pattern that cannot be used.
var ErrPattern = errors.New("invalid pattern")

// Options say how to read the patterns.
type Options struct {
	Fixed, IgnoreCase, WholeWords, WholeLines bool
	// CRLF makes a carriage return before a newline part of the line end.
	CRLF bool
	// Fuzzy reads each pattern as a word, which matches whole words within Edits edits.
	Fuzzy bool
	Edits int
}

// A Pattern is a set of compiled patterns. It is safe for concurrent use.
type Pattern struct {
	// NonASCII and HasBOM describe the patterns' own text.
	NonASCII, HasBOM bool

	options Options
	program *program
	words   [][]rune // of a fuzzy search
	// needs has an entry for each pattern, or is nil if some pattern needs no literal.
	needs       []literal.Need
	foldNeeds   bool
	fingerprint *kernel.Fingerprint
	// reach is the most bytes that a match spans, if that is known and small, and otherwise 0.
	reach int
}

// Compile compiles patterns, any of which may match.
func Compile(patterns []string, o Options) (*Pattern, error) {
	p := &Pattern{options: o}
	for _, pattern := range patterns {
		p.NonASCII = p.NonASCII || strings.ContainsFunc(pattern, func(r rune) bool { return r >= utf8.RuneSelf })
		p.HasBOM = p.HasBOM || strings.Contains(pattern, "\ufeff")
	}
	if o.Fuzzy {
		return p, p.compileFuzzy(patterns)
	}
	expressions := make([]string, len(patterns))
	// Sorted, patterns with a common start are neighbours, which the parser then merges.
	for i, pattern := range slices.Sorted(slices.Values(patterns)) {
		if o.Fixed {
			expressions[i] = escapeStrays(regexp.QuoteMeta(pattern))
		} else {
			expressions[i] = escapeStrays(translate(pattern))
		}
		// Alone first, so that a stray parenthesis cannot pair with ours.
		if _, err := syntax.Parse(expressions[i], syntax.Perl); err != nil {
			return nil, patternError(pattern, err)
		}
		expressions[i] = "(?:" + expressions[i] + ")"
	}
	all := strings.Join(expressions, "|")
	if len(patterns) == 0 {
		all = `\n` // No line holds one.
	}
	tree, err := p.parse(all)
	if err == nil {
		p.program, err = newProgram(tree)
	}
	if err != nil {
		return nil, patternError(strings.Join(patterns, "\n"), err)
	}
	p.findNeeds(expressions)
	return p, nil
}

func patternError(pattern string, err error) error {
	if cause, ok := errors.AsType[*syntax.Error](err); ok {
		return fmt.Errorf("%w %.80q: %s", ErrPattern, pattern, cause.Code)
	}
	return fmt.Errorf("%w %.80q: %w", ErrPattern, pattern, err)
}

func (p *Pattern) parse(expression string) (*syntax.Regexp, error) {
	switch {
	case p.options.WholeLines:
		expression = "^(?:" + expression + ")$"
	case p.options.WholeWords:
		expression = assertion(notAfterWord) + "(?:" + expression + ")" + assertion(notBeforeWord)
	}
	flags := syntax.Perl
	if p.options.IgnoreCase {
		flags |= syntax.FoldCase
	}
	tree, err := syntax.Parse(expression, flags)
	if err != nil {
		return nil, err
	}
	return readLazyAsOptional(tree), nil
}

// readLazyAsOptional gives "x+?" grep's meaning, "(x+)?".
func readLazyAsOptional(tree *syntax.Regexp) *syntax.Regexp {
	for i, sub := range tree.Sub {
		tree.Sub[i] = readLazyAsOptional(sub)
	}
	if tree.Flags&syntax.NonGreedy != 0 && (tree.Op == syntax.OpPlus || tree.Op == syntax.OpRepeat) {
		return &syntax.Regexp{Op: syntax.OpQuest, Sub: []*syntax.Regexp{tree}}
	}
	return tree
}
