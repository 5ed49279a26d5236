// Package fault gives errors the exit code that they end the program with.
package fault

import (
	"errors"
	"fmt"
)

// The exit codes of a program that did not succeed.
const (
	Failed   = 1
	BadInput = 2
)

type coded struct {
	error
	code int
}

func (c coded) Unwrap() error { return c.error }

// WithCode marks err with an exit code. A nil error stays nil.
func WithCode(code int, err error) error {
	if err == nil {
		return nil
	}
	return coded{err, code}
}

// Input marks err as caused by bad usage or bad input. A nil error stays nil.
func Input(err error) error { return WithCode(BadInput, err) }

// Inputf formats an error that bad usage or bad input caused.
func Inputf(format string, args ...any) error { return Input(fmt.Errorf(format, args...)) }

// Code is the exit code for err: 0 for nil, and Failed unless it is marked otherwise.
func Code(err error) int {
	if err == nil {
		return 0
	}
	if c, ok := errors.AsType[coded](err); ok {
		return c.code
	}
	return Failed
}
