package cli

import (
	"cmp"
	"errors"
	"math"
	"runtime"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/mdz/mdz/pkg/code"
	"github.com/mdz/mdz/pkg/mdz"
)

// These are the library's bounds. Checking them here makes a bad value wrong usage, before any file is touched.
const (
	maxParityPercent = 50
	leastMemory      = 32 << 20
)

// packing holds the flags that shape a compressed file.
type packing struct {
	level, parity int
	code          code.Code
	index         bool
}

func (p *packing) addFlags(flags *pflag.FlagSet) {
	p.level = mdz.DefaultLevel
	flags.Var(number(&p.level, mdz.BestSpeed, mdz.BestCompression), "level", "from 1 to 9; also -1 to -9")
	addLevel := func(level int, name, usage string) *pflag.Flag {
		return addSwitch(flags, name, strconv.Itoa(level), usage, func() { p.level = level })
	}
	addLevel(mdz.BestSpeed, "fast", "level 1: single words")
	for level := mdz.BestSpeed + 1; level < mdz.BestCompression; level++ {
		addLevel(level, "level-"+strconv.Itoa(level), "").Hidden = true
	}
	addLevel(mdz.BestCompression, "best", "level 9: the smallest file")
	flags.Var(&parsed{kind: "NAME", text: "auto", set: p.setCode}, "code", "pack all text in this code, such as D235 or Fib3")
	flags.Var(&parsed{kind: "PERCENT", set: p.setParity}, "parity", "add this share of parity for repair, up to 50")
	flags.BoolVar(&p.index, "index", false, "add a search index, of at most 1% of the text")
}

func (p *packing) setCode(name string) (err error) {
	p.code = code.Code{}
	if !strings.EqualFold(name, "auto") {
		p.code, err = code.Parse(name)
	}
	return err
}

func (p *packing) setParity(text string) (err error) {
	p.parity, err = parseNumber(strings.TrimSuffix(text, "%"), 0, maxParityPercent)
	return err
}

// options returns what a Writer needs, with the threads and memory that r allows.
func (p *packing) options(r reading) []mdz.Option {
	return append(r.options(), mdz.WithLevel(p.level), mdz.WithCode(p.code), mdz.WithParity(p.parity), mdz.WithIndex(p.index))
}

// reading holds the flags that bound a command's work, and those of unpacking.
type reading struct {
	threads int
	memory  int64
	decoder string
	// maxOutput counts only if limited is set, so that the zero reading limits nothing.
	maxOutput int64
	limited   bool
}

func (r *reading) addFlags(flags *pflag.FlagSet) {
	r.addThreadsFlag(flags)
	r.addLimitFlag(flags)
	r.addDecoderFlag(flags)
}

// addThreadsFlag adds --memory too, which bounds the threads.
func (r *reading) addThreadsFlag(flags *pflag.FlagSet) {
	flags.VarP(number(&r.threads, 0, math.MaxInt), "threads", "T", "use at most N threads; 0 is one a processor")
	flags.Var(&parsed{kind: "SIZE", set: r.setMemory}, memoryFlag, "stay within this much memory, from 32M up")
}

func (r *reading) setMemory(text string) (err error) {
	r.memory, err = parseSize(text)
	if err == nil && r.memory != 0 && r.memory < leastMemory {
		return errors.New("mdz needs at least 32M of memory")
	}
	return err
}

func (r *reading) addLimitFlag(flags *pflag.FlagSet) {
	flags.Var(&parsed{kind: "SIZE", set: func(text string) (err error) {
		r.limited = true
		r.maxOutput, err = parseSize(text)
		return err
	}}, "max-output", "fail rather than unpack more, such as 500M")
}

func (r *reading) addDecoderFlag(flags *pflag.FlagSet) {
	r.decoder = "auto"
	flags.Var(choice(&r.decoder, "auto", "table", "parallel"), "decoder", "how to find the ends of codewords")
}

func (r *reading) threadCount() int { return cmp.Or(r.threads, runtime.GOMAXPROCS(0)) }

// memoryLimit returns the limit in force, which is math.MaxInt64 if there is none.
func (r *reading) memoryLimit() int64 { return cmp.Or(r.memory, mdz.MemoryLimit()) }

func (r *reading) outputLimit() int64 {
	if r.limited {
		return r.maxOutput
	}
	return math.MaxInt64
}

func (r *reading) options() []mdz.Option {
	decoder := mdz.AutoDecoder
	switch r.decoder {
	case "table":
		decoder = mdz.TableDecoder
	case "parallel":
		decoder = mdz.ParallelDecoder
	}
	return []mdz.Option{mdz.WithThreads(r.threads), mdz.WithMemoryLimit(r.memory), mdz.WithDecoder(decoder), mdz.WithMaxOutput(r.outputLimit())}
}

// A shard is the value of --shard. The zero shard is the whole text.
type shard struct{ index, count int }

func (s *shard) addFlag(flags *pflag.FlagSet) {
	flags.Var(&parsed{kind: "I/N", set: s.set}, "shard", "take only the I-th of N runs of whole lines")
}

func (s *shard) set(text string) error {
	indexText, countText, _ := strings.Cut(text, "/")
	count, countErr := parseNumber(countText, 1, math.MaxInt)
	index, indexErr := parseNumber(indexText, 1, count)
	if countErr != nil || indexErr != nil {
		return errors.New("want I/N with I from 1 to N, such as 2/8")
	}
	*s = shard{index, count}
	return nil
}
