package cli

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/mdz/mdz/pkg/code"
	"github.com/mdz/mdz/pkg/code/low23"
	"github.com/mdz/mdz/pkg/code/split"
)

type codewordJSON struct {
	Code string `json:"code"`
	// Index counts from 1. In Low23 it is the integer.
	Index    uint64     `json:"index"`
	Codeword string     `json:"codeword"`
	Groups   []string   `json:"groups,omitempty"`
	Pairs    []pairJSON `json:"pairs,omitempty"`
}

type pairJSON struct {
	Delta int `json:"delta"`
	K     int `json:"k"`
}

type codeList struct {
	mapping
	count, maxBits int
	split          bool
}

func newCodesList(asJSON *bool) *cobra.Command {
	l := codeList{count: 20}
	command := &cobra.Command{
		Use:   "list CODE",
		Short: "Print the first codewords, shortest first",
		Long: `Print the first codewords, shortest first. Those of Low23 come in the order of
their integers, unless --max-bits is given.`,
		Example: "  mdz codes list D235\n  mdz codes list Fib3 --max-bits 7 --split",
		Args:    cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) (err error) {
			l.mapping, err = parseMapping(args[0])
			if err != nil {
				return err
			}
			if l.maxBits > 0 && !command.Flags().Changed("count") {
				l.count = math.MaxInt
			}
			return printRows(l.name, asJSON, l.print)
		},
	}
	command.Flags().VarP(number(&l.count, 0, math.MaxInt), "count", "n", "print N codewords")
	command.Flags().Var(number(&l.maxBits, 1, code.MaxBits), "max-bits", "print all codewords of up to N bits")
	command.Flags().BoolVar(&l.split, "split", false, "show the groups, and their pairs: (Δ,k), or (k,Δ) in a Fibonacci code")
	return command
}

func (l *codeList) print(p rowPrinter) error {
	printed := 0
	for rank := uint64(0); printed < l.count; rank++ {
		row, err := l.row(rank)
		tooLong := l.maxBits > 0 && len(row.Codeword) > l.maxBits
		switch {
		case errors.Is(err, code.ErrRange) || tooLong:
			return nil
		case errors.Is(err, code.ErrCodeword): // A codeword of D2 that Low23 lacks.
			continue
		case err != nil:
			return err
		}
		if l.split {
			if err := l.addGroups(&row); err != nil {
				return err
			}
		}
		if err := printRow(p, row, l.text(row)); err != nil {
			return err
		}
		printed++
	}
	return nil
}

func (l *codeList) row(rank uint64) (row codewordJSON, err error) {
	row = codewordJSON{Code: l.name, Index: rank + 1}
	if l.name == low23Name && l.maxBits == 0 {
		row.Codeword, err = l.encode(row.Index)
		return row, err
	}
	row.Codeword, err = l.code.Word(rank)
	if err == nil && l.name == low23Name {
		row.Index, err = l.decode(row.Codeword)
	}
	return row, err
}

func (l *codeList) addGroups(row *codewordJSON) error {
	pairs, groups, err := l.groups(*row)
	for _, pair := range pairs {
		row.Pairs = append(row.Pairs, pairJSON(pair))
	}
	row.Groups = groups
	return err
}

func (l *codeList) groups(row codewordJSON) (pairs []split.Pair, groups []string, err error) {
	if l.name == low23Name {
		pairs, err = low23.Represent(row.Index)
		if err != nil {
			return nil, nil, err
		}
		slices.Reverse(pairs)
		groups, err = low23.Groups(row.Index)
		return pairs, groups, err
	}
	pairs, err = split.Split(l.code, row.Codeword)
	if err != nil {
		return nil, nil, err
	}
	groups, err = split.Groups(l.code, pairs)
	return pairs, groups, err
}

func (l *codeList) text(row codewordJSON) string {
	if !l.split {
		return fmt.Sprintf("%d\t%s", row.Index, row.Codeword)
	}
	pairs := ""
	for _, p := range row.Pairs {
		if l.code.Order() > 0 {
			pairs += fmt.Sprintf("(%d,%d)", p.K, p.Delta)
		} else {
			pairs += fmt.Sprintf("(%d,%d)", p.Delta, p.K)
		}
	}
	return fmt.Sprintf("%d\t%s\t%s\t%s", row.Index, row.Codeword, strings.Join(row.Groups, " "), pairs)
}
