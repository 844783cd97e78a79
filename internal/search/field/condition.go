// Package field selects the lines that are JSON objects whose fields meet some conditions.
//
// Reading JSON is slow beside unpacking it, so a line is refused as early as can be proved: by the literals
// that it must hold (needs.go), then by what follows the key's name (probe.go). Only then is it read (judge.go).
package field

import (
	"errors"
	"fmt"
	"strings"
	"sync"

	"github.com/mdz/mdz/internal/input/jsonline"
	"github.com/mdz/mdz/internal/method/literal"
	"github.com/mdz/mdz/internal/search/match"
	"github.com/mdz/mdz/internal/search/match/dialect"
)

// An operator is the set of outcomes of a comparison that it accepts, or one of the last two.
type operator int

const (
	less operator = 1 << iota
	equal
	greater
	differs
	matches
)

// A longer spelling comes before one that it starts with.
var operators = [...]struct {
	text string
	is   operator
}{
	{"==", equal}, {"=", equal}, {"!=", differs}, {"~", matches},
	{"<=", less | equal}, {"<", less}, {">=", greater | equal}, {">", greater},
}

// A condition is KEY OP VALUE.
type condition struct {
	path     jsonline.Path
	operator operator
	// text is the value, decoded if it is quoted. A quoted value is only a string.
	text     []byte
	isQuoted bool
	// number is nil if the value is not one.
	number *number
	// pattern is for the operator matches.
	pattern *match.Pattern
	probe   probe
}

// A Filter is conditions that must all hold. It is safe for concurrent use.
type Filter struct {
	// NonASCII says that a condition cannot hold of text that is not UTF-8.
	NonASCII bool

	conditions   []condition
	values, keys literal.Need
	judges       sync.Pool
}

// Compile reads one or more conditions.
func Compile(conditions []string) (*Filter, error) {
	f := new(Filter)
	for _, text := range conditions {
		c, err := parseCondition(text)
		if err != nil {
			return nil, fmt.Errorf("the condition %.80q: %w", text, err)
		}
		c.probe = newProbe(c.lastName())
		f.conditions = append(f.conditions, c)
		f.values = append(f.values, c.valueNeed()...)
		f.keys = append(f.keys, c.keyNeed()...)
		f.NonASCII = f.NonASCII || strings.ContainsFunc(text, func(r rune) bool { return r > '\x7f' })
	}
	return f, nil
}

func (c *condition) lastName() string { return c.path[len(c.path)-1] }

func parseCondition(text string) (c condition, err error) {
	const operatorStarts = "=!<>~"
	c.path, text, err = jsonline.CutPath(text, operatorStarts)
	if err != nil {
		return c, err
	}
	for _, o := range operators {
		if value, found := strings.CutPrefix(text, o.text); found {
			c.operator = o.is
			// Spaces on both sides set the operator off. Those after it alone are a part of the value.
			if name := strings.TrimRight(c.lastName(), " "); name != c.lastName() && name != "" {
				c.path[len(c.path)-1] = name
				value = strings.TrimLeft(value, " ")
			}
			return c, c.setValue(value)
		}
	}
	return c, errors.New("want a key, one of = != < <= > >= ~ and a value")
}

func (c *condition) setValue(value string) (err error) {
	c.text = []byte(value)
	switch {
	case c.operator == matches:
		// A string may hold newlines, and is still one text.
		c.pattern, err = match.Compile([]string{value}, match.Options{Syntax: dialect.Extended, NullData: true})
	case strings.HasPrefix(value, `"`):
		if !jsonline.IsString(c.text) {
			return errors.New("a value that starts with a quote must be a JSON string")
		}
		c.text = new(jsonline.Scanner).Decode(c.text)
		c.isQuoted = true
	default:
		if n := new(number); n.parse(c.text) {
			c.number = n
		}
	}
	return err
}
