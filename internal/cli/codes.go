package cli

import (
	"bufio"
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/mdz/mdz/pkg/code"
	"github.com/mdz/mdz/pkg/code/integer"
	"github.com/mdz/mdz/pkg/code/low23"
)

const low23Name = "Low23"

func newCodes() *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use:   "codes",
		Short: "List, measure and apply the codes themselves",
		Long: `List, measure and apply the codes themselves. A CODE is D2, D235, D24+
(open-ended), D2.3.11 (delimiters above 9), Fib3 or the like, or Low23 for the
lower (2,3) code.`,
		Example: "  mdz codes list D235 --split\n  mdz codes encode D2 19",
		Args:    cobra.NoArgs,
		RunE:    func(command *cobra.Command, _ []string) error { return command.Help() },
	}
	command.PersistentFlags().BoolVar(&asJSON, "json", false, "print one JSON object a line")
	command.AddCommand(newCodesList(&asJSON), newCodesDensity(&asJSON), newCodesEncode(&asJSON), newCodesDecode(&asJSON))
	return command
}

// A mapping pairs integers with the codewords of a code.
type mapping struct {
	name string
	// code finds the ends of the codewords. Those of the lower (2,3) code all belong to D2.
	code   code.Code
	encode func(uint64) (string, error)
	decode func(string) (uint64, error)
}

func parseMapping(name string) (mapping, error) {
	if strings.EqualFold(name, low23Name) {
		d2, err := code.Parse("D2")
		return mapping{name: low23Name, code: d2, encode: low23.Encode, decode: low23.Decode}, err
	}
	c, err := code.Parse(name)
	return mapping{
		name:   c.String(),
		code:   c,
		encode: func(n uint64) (string, error) { return integer.Encode(c, n) },
		decode: func(word string) (uint64, error) { return integer.Decode(c, word) },
	}, err
}

type integerJSON struct {
	Code     string `json:"code"`
	Integer  uint64 `json:"integer"`
	Codeword string `json:"codeword"`
}

// A rowPrinter prints the rows of a codes command, as text or as JSON.
type rowPrinter struct {
	out    *bufio.Writer
	asJSON bool
}

// printRows prints what produce yields, also when it then fails.
func printRows(name string, asJSON *bool, produce func(rowPrinter) error) error {
	p := rowPrinter{out: bufio.NewWriter(standardOutput()), asJSON: *asJSON}
	err := produce(p)
	return conclude(name, cmp.Or(p.out.Flush(), err))
}

func printRow[Row integerJSON | codewordJSON](p rowPrinter, row Row, text string) error {
	if p.asJSON {
		return newJSONEncoder(p.out).Encode(row)
	}
	_, err := p.out.WriteString(text + "\n")
	return err
}

func newCodesEncode(asJSON *bool) *cobra.Command {
	return &cobra.Command{
		Use:     "encode CODE N...",
		Short:   "Print the codeword of each positive integer",
		Example: "  mdz codes encode D2 1 2 19",
		Args:    cobra.MinimumNArgs(2),
		RunE: func(_ *cobra.Command, args []string) error {
			m, err := parseMapping(args[0])
			if err != nil {
				return err
			}
			return printRows(m.name, asJSON, func(p rowPrinter) error { return m.printCodewords(p, args[1:]) })
		},
	}
}

func (m mapping) printCodewords(p rowPrinter, integers []string) error {
	for _, text := range integers {
		n, err := strconv.ParseUint(text, 10, 64)
		if err != nil {
			return fmt.Errorf("%.80q is not an integer from 1 to 2^64-1", text)
		}
		word, err := m.encode(n)
		if err != nil {
			return err
		}
		if err := printRow(p, integerJSON{m.name, n, word}, word); err != nil {
			return err
		}
	}
	return nil
}

func newCodesDecode(asJSON *bool) *cobra.Command {
	return &cobra.Command{
		Use:   "decode CODE BITS...",
		Short: "Print the integers in a string of bits",
		Long: `Print the integers in a string of bits. Spaces are ignored. Bits left over at
the end are an error, except for zeros that pad the string to whole bytes.`,
		Example: "  mdz codes decode D2 11000111 01101011 11001011 11101101 10011000",
		Args:    cobra.MinimumNArgs(2),
		RunE: func(_ *cobra.Command, args []string) error {
			m, err := parseMapping(args[0])
			if err != nil {
				return err
			}
			bits := strings.Join(strings.Fields(strings.Join(args[1:], " ")), "")
			return printRows(m.name, asJSON, func(p rowPrinter) error { return m.printIntegers(p, bits) })
		},
	}
}

func (m mapping) printIntegers(p rowPrinter, bits string) error {
	if other := strings.Trim(bits, "01"); other != "" {
		return fmt.Errorf("%.1q is not a bit; use 0 and 1", other)
	}
	word, rest, ok := m.code.Cut(bits)
	for ; ok; word, rest, ok = m.code.Cut(rest) {
		n, err := m.decode(word)
		if err != nil {
			return err
		}
		if err := printRow(p, integerJSON{m.name, n, word}, decimal(n)); err != nil {
			return err
		}
	}
	isPadding := len(bits)%8 == 0 && len(rest) < 8 && !strings.Contains(rest, "1")
	if rest != "" && !isPadding {
		return fmt.Errorf("the bits end inside a codeword: %.80s is left over", rest)
	}
	return nil
}
