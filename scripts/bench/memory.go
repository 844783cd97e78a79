package main

import (
	"errors"
	"strconv"
)

// memory pipes the main text, repeated to 1 GB, through each program and back.
func (b *bench) memory() error {
	const script = `for i in $(seq "$1"); do cat "$2"; done | ` + timeUsage + ` "$3" $4 -c | ` + timeUsage + ` "$5" $6 -dc`
	printHeader("Peak memory on 1 GB through a pipe", "Program", "Compress, MiB", "Decompress, MiB")
	copies := strconv.FormatInt(1+1_000_000_000/size(b.text), 10)
	packReport, unpackReport := b.in("packing"), b.in("unpacking")
	for _, compressor := range b.available([]string{mdzFast, mdzDefault, zstdFast}) {
		if err := shell(script, copies, b.text, packReport, compressor, unpackReport, program(compressor)).do(); err != nil {
			return err
		}
		packing, err := readUsage(packReport)
		unpacking, unpackErr := readUsage(unpackReport)
		if err := errors.Join(err, unpackErr); err != nil {
			return err
		}
		printRow(compressor, strconv.Itoa(packing.peakKiB/1024), strconv.Itoa(unpacking.peakKiB/1024))
	}
	return nil
}
