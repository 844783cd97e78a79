package cli

import (
	"bufio"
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
			if l.mapping, err = parseMapping(args[0]); err != nil {
				return err
			}
			if l.maxBits > 0 && !command.Flags().Changed("count") {
				l.count = math.MaxInt
			}
			return printEach(l.name, func(out *bufio.Writer) error { return l.print(out, *asJSON) })
		},
	}
	command.Flags().VarP(number(&l.count, 0, math.MaxInt), "count", "n", "print N codewords")
	command.Flags().Var(number(&l.maxBits, 1, code.MaxBits), "max-bits", "print all codewords of up to N bits")
	command.Flags().BoolVar(&l.split, "split", false, "show the groups, and their pairs: (Δ,k), or (k,Δ) in a Fibonacci code")
	return command
}

func (l *codeList) print(out *bufio.Writer, asJSON bool) error {
	for rank, printed := uint64(0), 0; printed < l.count; rank++ {
		row, err := l.row(rank)
		switch {
		case errors.Is(err, code.ErrRange) || l.maxBits > 0 && len(row.Codeword) > l.maxBits:
			return nil
		case errors.Is(err, code.ErrCodeword): // A codeword of D2 that Low23 lacks.
			continue
		case err == nil && l.split:
			err = l.addGroups(&row)
		}
		if printed++; err == nil && asJSON {
			err = newJSONEncoder(out).Encode(row)
		} else if err == nil {
			_, err = out.WriteString(l.text(row))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (l *codeList) row(rank uint64) (row codewordJSON, err error) {
	row = codewordJSON{Code: l.name, Index: rank + 1}
	if l.name == low23Name && l.maxBits == 0 {
		row.Codeword, err = l.encode(row.Index)
	} else if row.Codeword, err = l.code.Word(rank); err == nil && l.name == low23Name {
		row.Index, err = l.decode(row.Codeword)
	}
	return row, err
}

func (l *codeList) addGroups(row *codewordJSON) (err error) {
	var pairs []split.Pair
	if l.name == low23Name {
		if pairs, err = low23.Represent(row.Index); err == nil {
			slices.Reverse(pairs)
			row.Groups, err = low23.Groups(row.Index)
		}
	} else if pairs, err = split.Split(l.code, row.Codeword); err == nil {
		row.Groups, err = split.Groups(l.code, pairs)
	}
	for _, pair := range pairs {
		row.Pairs = append(row.Pairs, pairJSON(pair))
	}
	return err
}

func (l *codeList) text(row codewordJSON) string {
	if !l.split {
		return fmt.Sprintf("%d\t%s\n", row.Index, row.Codeword)
	}
	pairs := ""
	for _, p := range row.Pairs {
		if l.code.Order() > 0 {
			pairs += fmt.Sprintf("(%d,%d)", p.K, p.Delta)
		} else {
			pairs += fmt.Sprintf("(%d,%d)", p.Delta, p.K)
		}
	}
	return fmt.Sprintf("%d\t%s\t%s\t%s\n", row.Index, row.Codeword, strings.Join(row.Groups, " "), pairs)
}
