package cli

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"
)

// A parsed is a flag value that a function checks and stores.
type parsed struct {
	kind, text string
	set        func(string) error
}

func (p *parsed) Type() string   { return p.kind }
func (p *parsed) String() string { return p.text }
func (p *parsed) Set(text string) error {
	p.text = text
	return p.set(text)
}

func number(target *int, low, high int) *parsed {
	return &parsed{kind: "N", text: strconv.Itoa(max(*target, 0)), set: func(text string) (err error) {
		*target, err = parseNumber(text, low, high)
		return err
	}}
}

func parseNumber(text string, low, high int) (int, error) {
	n, err := strconv.Atoi(text)
	switch {
	case err == nil && n >= low && n <= high:
		return n, nil
	case high == math.MaxInt:
		return 0, fmt.Errorf("want a whole number from %d up", low)
	default:
		return 0, fmt.Errorf("want a whole number from %d to %d", low, high)
	}
}

func choice(target *string, choices ...string) *parsed {
	return &parsed{kind: strings.Join(choices, "|"), text: *target, set: func(text string) error {
		if !slices.Contains(choices, text) {
			return errors.New("want " + strings.Join(choices, ", "))
		}
		*target = text
		return nil
	}}
}

// addSwitch adds a flag without a value that takes effect in its place among the others.
func addSwitch(flags *pflag.FlagSet, name, shorthand, usage string, action func()) *pflag.Flag {
	flag := flags.VarPF(&parsed{kind: "bool", text: "false", set: func(text string) error {
		on, err := strconv.ParseBool(text)
		if on {
			action()
		}
		return err
	}}, name, shorthand, usage)
	flag.NoOptDefVal = "true"
	return flag
}

// addAlias gives a flag a second name, which the help does not list.
func addAlias(flags *pflag.FlagSet, alias, name string) {
	flag := flags.Lookup(name)
	flags.AddFlag(&pflag.Flag{Name: alias, Value: flag.Value, NoOptDefVal: flag.NoOptDefVal, Hidden: true})
}

// parseSize reads a number of bytes. K, M, G and T are powers of 1024, with or without B or iB.
func parseSize(text string) (int64, error) {
	digits := strings.TrimSuffix(strings.ToUpper(text), "IB")
	digits = strings.TrimSuffix(digits, "B")
	shift := 0
	for i, unit := range [...]string{"K", "M", "G", "T"} {
		if rest, found := strings.CutSuffix(digits, unit); found {
			digits = rest
			shift = 10 * (i + 1)
			break
		}
	}
	n, err := strconv.ParseUint(digits, 10, 63-shift)
	if err != nil {
		return 0, fmt.Errorf("%q is not a size such as 500, 4K or 2G", text)
	}
	return int64(n << shift), nil
}

// parseDuration takes a bare number for milliseconds, as xz does.
func parseDuration(text string) (time.Duration, error) {
	if strings.Trim(text, "0123456789") == "" {
		text += "ms"
	}
	duration, err := time.ParseDuration(text)
	if err != nil || duration < 0 {
		return 0, errors.New("want a time such as 500ms, 30s or 5m")
	}
	return duration, nil
}
