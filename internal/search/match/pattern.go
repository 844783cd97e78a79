// Package match finds the lines that patterns match, as GNU grep does in a UTF-8 locale.
//
// It has three engines: automata for regular expressions and a few plain texts, a hash table
// for many plain texts, and edit distances for fuzzy words. One set of patterns may use two.
package match

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/mdz/mdz/internal/input/charset"
	"github.com/mdz/mdz/internal/method/literal"
	"github.com/mdz/mdz/internal/search/match/dfa"
	"github.com/mdz/mdz/internal/search/match/dialect"
)

// ErrPattern reports a pattern that cannot be used.
var ErrPattern = errors.New("invalid pattern")

func patternError(pattern string, err error) error {
	return fmt.Errorf("%w %.80q: %w", ErrPattern, pattern, err)
}

// Options say how to read the patterns.
type Options struct {
	Syntax                             dialect.Syntax
	IgnoreCase, WholeWords, WholeLines bool
	// SmartCase ignores case if the patterns name a character, and no capital.
	SmartCase bool
	// CRLF makes a carriage return before a newline part of the line end. With NullData a NUL ends a line.
	CRLF, NullData bool
	// Fuzzy reads each pattern as a word, which matches whole words within Edits edits.
	Fuzzy bool
	Edits int
}

func (o *Options) dialect() dialect.Options {
	return dialect.Options{Syntax: o.Syntax, IgnoreCase: o.IgnoreCase}
}

func (o *Options) lineEnd() dfa.LineEnd {
	if o.NullData {
		return dfa.LineEnd{Byte: 0, CRLF: o.CRLF}
	}
	return dfa.LineEnd{Byte: '\n', CRLF: o.CRLF}
}

// A Pattern is a set of compiled patterns. It is safe for concurrent use.
type Pattern struct {
	// NonASCII and HasBOM describe the patterns' own text.
	NonASCII, HasBOM bool
	// LineEnd is the byte that ends a line.
	LineEnd byte

	options Options
	// A part is nil if no pattern is of its kind.
	expressions *expressions
	texts       *texts
	fuzzy       *fuzzy

	needs    func() *literal.Needs
	matchers sync.Pool
}

// Compile compiles patterns, any of which may match.
func Compile(patterns []string, o Options) (*Pattern, error) {
	o.IgnoreCase = o.IgnoreCase || o.SmartCase && areLowerCase(patterns, o)
	p := &Pattern{options: o, LineEnd: o.lineEnd().Byte}
	p.needs = sync.OnceValue(p.findNeeds)
	for _, pattern := range patterns {
		if !isASCII(pattern) {
			p.NonASCII = true
			p.HasBOM = p.HasBOM || strings.Contains(pattern, charset.Mark)
		}
	}
	var err error
	if o.Fuzzy {
		p.fuzzy, err = compileFuzzy(patterns, o)
	} else {
		err = p.compileExact(patterns)
	}
	return p, err
}

func isASCII(text string) bool {
	for i := range len(text) {
		if text[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

// areLowerCase follows ripgrep's --smart-case.
func areLowerCase(patterns []string, o Options) bool {
	hasCharacter := false
	for _, pattern := range patterns {
		t := dialect.Translation{HasCharacter: pattern != "", HasCapital: strings.ContainsFunc(pattern, unicode.IsUpper)}
		if !o.Fuzzy && !o.Syntax.IsPlain(pattern) {
			t, _ = dialect.Translate(pattern, o.dialect()) // The error comes again when the pattern is compiled.
		}
		if t.HasCapital {
			return false
		}
		hasCharacter = hasCharacter || t.HasCharacter
	}
	return hasCharacter
}

// compileExact shares the patterns between the two exact engines.
func (p *Pattern) compileExact(patterns []string) (err error) {
	o := &p.options
	plain := make([]string, 0, len(patterns))
	var translated []string
	addText := func(text string) {
		// The hash table knows nothing of line ends, nor of empty matches.
		if text == "" || strings.IndexByte(text, p.LineEnd) >= 0 || o.CRLF && strings.HasSuffix(text, "\r") {
			translated = append(translated, dialect.Quote(text))
		} else {
			plain = append(plain, text)
		}
	}
	for _, pattern := range patterns {
		if o.Syntax.IsPlain(pattern) {
			addText(pattern)
			continue
		}
		t, err := dialect.Translate(pattern, o.dialect())
		if err == nil && t.Texts == nil {
			_, err = dialect.Parse(t.Expression, o.dialect()) // Alone first, so that an error names the right pattern.
			translated = append(translated, t.Expression)
		}
		if err != nil {
			return patternError(pattern, err)
		}
		for _, text := range t.Texts {
			addText(text)
		}
	}

	isLong := func(text string) bool { return len(text) > longText }
	if len(plain) > fewTexts || slices.ContainsFunc(plain, isLong) {
		p.texts = compileTexts(plain, *o)
	} else {
		for _, text := range plain {
			translated = append(translated, dialect.Quote(text))
		}
	}
	if len(translated) > 0 {
		if p.expressions, err = compileExpressions(translated, *o); err != nil {
			return patternError(strings.Join(patterns, "\n"), err)
		}
	}
	return nil
}

// Needs returns what every matching line holds, or nil if that is not known. The result is
// shared, and must not be changed.
func (p *Pattern) Needs() *literal.Needs { return p.needs() }

// maxNeeds is the most patterns for which a sieve could still pay.
const maxNeeds = 8192

func (p *Pattern) findNeeds() *literal.Needs {
	needs := &literal.Needs{Folded: p.options.IgnoreCase, Complete: p.fuzzy == nil, BeyondASCII: p.NonASCII}
	if p.fuzzy != nil && !p.fuzzy.addNeeds(needs) {
		return nil
	}
	if p.texts != nil && !p.texts.addNeeds(needs) {
		return nil
	}
	if e := p.expressions; e != nil {
		if e.needs == nil {
			return nil
		}
		needs.Any = append(needs.Any, e.needs...)
		needs.Folded = needs.Folded || e.folded
		needs.Complete = needs.Complete && e.complete
	}
	return needs
}
