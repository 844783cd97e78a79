package cli

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/mdz/mdz/internal/container/parity"
	"github.com/mdz/mdz/pkg/code"
	"github.com/mdz/mdz/pkg/mdz"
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
		if *target, err = strconv.Atoi(text); err == nil && *target >= low && *target <= high {
			return nil
		}
		if high == math.MaxInt {
			return fmt.Errorf("want a whole number from %d up", low)
		}
		return fmt.Errorf("want a whole number from %d to %d", low, high)
	}}
}

func choice(target *string, choices ...string) *parsed {
	return &parsed{kind: strings.Join(choices, "|"), text: *target, set: func(text string) error {
		if *target = text; !slices.Contains(choices, text) {
			return errors.New("want " + strings.Join(choices, ", "))
		}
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

// parseSize reads a number of bytes. K, M, G and T are powers of 1024, with or without B or iB.
func parseSize(text string) (int64, error) {
	digits, shift := strings.TrimSuffix(strings.TrimSuffix(strings.ToUpper(text), "IB"), "B"), 0
	if i := strings.IndexAny(digits, "KMGT"); i >= 0 && i == len(digits)-1 {
		digits, shift = digits[:i], 10*(1+strings.IndexByte("KMGT", digits[i]))
	}
	n, err := strconv.ParseUint(digits, 10, 63-shift)
	if err != nil {
		return 0, fmt.Errorf("%q is not a size such as 500, 4K or 2G", text)
	}
	return int64(n << shift), nil
}

// packing holds the flags that shape a compressed file.
type packing struct {
	level, parity int
	code          code.Code
}

func (p *packing) addFlags(flags *pflag.FlagSet) {
	p.level = mdz.DefaultLevel
	flags.Var(number(&p.level, mdz.BestSpeed, mdz.BestCompression), "level", "from 1 (single words) to 9; also -1 to -9")
	for level := mdz.BestSpeed; level <= mdz.BestCompression; level++ {
		digit := strconv.Itoa(level)
		name, usage := "level-"+digit, ""
		switch level {
		case mdz.BestSpeed:
			name, usage = "fast", "level 1"
		case mdz.BestCompression:
			name, usage = "best", "level 9"
		}
		addSwitch(flags, name, digit, usage, func() { p.level = level }).Hidden = usage == ""
	}
	flags.Var(&parsed{kind: "NAME", text: "auto", set: func(name string) (err error) {
		if p.code = (code.Code{}); !strings.EqualFold(name, "auto") {
			p.code, err = code.Parse(name)
		}
		return err
	}}, "code", "pack all text in this code, such as D235 or Fib3")
	share := number(&p.parity, 0, parity.MaxPercent)
	flags.Var(&parsed{kind: "PERCENT", set: func(text string) error { return share.Set(strings.TrimSuffix(text, "%")) }},
		"parity", "add Reed-Solomon parity of this share of the size, up to 50")
}

// options returns what a Writer needs, with the threads and memory that r allows.
func (p *packing) options(r reading) []mdz.Option {
	return append(r.options(), mdz.WithLevel(p.level), mdz.WithCode(p.code), mdz.WithParity(p.parity))
}

// reading holds the flags of every command that unpacks.
type reading struct {
	threads   int
	decoder   string
	maxOutput int64
}

func (r *reading) addThreadsFlag(flags *pflag.FlagSet) {
	flags.VarP(number(&r.threads, 0, math.MaxInt), "threads", "T", "use at most N threads; 0 is one for each processor")
}

func (r *reading) addLimitFlag(flags *pflag.FlagSet) {
	r.maxOutput = math.MaxInt64
	flags.Var(&parsed{kind: "SIZE", set: func(text string) (err error) {
		r.maxOutput, err = parseSize(text)
		return err
	}}, "max-output", "fail rather than unpack more text than this, such as 500M")
}

func (r *reading) addFlags(flags *pflag.FlagSet) {
	r.addThreadsFlag(flags)
	r.addLimitFlag(flags)
	r.decoder = "auto"
	flags.Var(choice(&r.decoder, "auto", "table", "parallel"), "decoder", "how to find the ends of codewords")
}

func (r *reading) options() []mdz.Option {
	decoder := map[string]mdz.Decoder{"table": mdz.TableDecoder, "parallel": mdz.ParallelDecoder}[r.decoder]
	return []mdz.Option{mdz.WithThreads(r.threads), mdz.WithDecoder(decoder), mdz.WithMaxOutput(r.maxOutput)}
}

// A shard is the value of --shard. The zero shard is the whole text.
type shard struct{ index, count int }

func (s *shard) addFlag(flags *pflag.FlagSet) {
	flags.Var(&parsed{kind: "I/N", set: func(text string) error {
		index, count, _ := strings.Cut(text, "/")
		if number(&s.count, 1, math.MaxInt).Set(count) != nil || number(&s.index, 1, s.count).Set(index) != nil {
			return errors.New("want I/N with I from 1 to N, such as 2/8")
		}
		return nil
	}}, "shard", "take only the I-th of N runs of whole lines")
}
