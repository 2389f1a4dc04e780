package main

import (
	"bytes"
	"fmt"
	"go/format"
	"go/types"
	"strings"
)

// binder writes entries of the interpreter's table of importable packages.
type binder struct {
	entries, proxies bytes.Buffer
	imports          []string
	aliases          map[string]string // by path
}

// bindings returns a Go file that lets the interpreter import the packages.
func bindings(packages []*types.Package) ([]byte, error) {
	b := &binder{aliases: map[string]string{}}
	for _, p := range packages {
		b.bind(p)
	}
	return format.Source(fmt.Appendf(nil, "package main\n\nimport (\n%q\n%q\n%s\n)\n\nfunc init() {\n%s}\n%s",
		"reflect", "github.com/cosmos72/gomacro/imports", strings.Join(b.imports, "\n"), &b.entries, &b.proxies))
}

// alias imports a package under a name of its own.
func (b *binder) alias(p *types.Package) string {
	if b.aliases[p.Path()] == "" {
		b.aliases[p.Path()] = fmt.Sprint(p.Name(), "_", len(b.aliases))
		b.imports = append(b.imports, fmt.Sprintf("%s %q", b.aliases[p.Path()], p.Path()))
	}
	return b.aliases[p.Path()]
}

func (b *binder) bind(p *types.Package) {
	var values, named, proxies, untyped, promoted bytes.Buffer
	for _, name := range p.Scope().Names() {
		object, qualified := p.Scope().Lookup(name), b.alias(p)+"."+name
		if !object.Exported() || generic(object.Type()) {
			continue
		}
		switch object := object.(type) {
		case *types.Var:
			fmt.Fprintf(&values, "%q: reflect.ValueOf(&%s).Elem(),\n", name, qualified)
		case *types.Func:
			fmt.Fprintf(&values, "%q: reflect.ValueOf(%s),\n", name, qualified)
		case *types.Const:
			fmt.Fprintf(&values, "%q: reflect.ValueOf(%s),\n", name, qualified)
			if t, ok := object.Type().(*types.Basic); ok && (t.Kind() == types.UntypedInt || t.Kind() == types.UntypedFloat) {
				fmt.Fprintf(&untyped, "%q: %q,\n", name, strings.TrimPrefix(t.Name(), "untyped ")+":"+object.Val().ExactString())
			}
		case *types.TypeName:
			fmt.Fprintf(&named, "%q: reflect.TypeFor[%s](),\n", name, qualified)
			if proxy := "proxy_" + b.alias(p) + "_" + name; b.writeProxy(proxy, object.Type()) {
				fmt.Fprintf(&proxies, "%q: reflect.TypeFor[%s](),\n", name, proxy)
			}
			if methods := promotedMethods(object.Type()); methods != nil {
				fmt.Fprintf(&promoted, "%q: %#v,\n", name, methods)
			}
		}
	}
	fmt.Fprintf(&b.entries, `imports.Packages[%q] = imports.Package{
		Name: %q,
		Binds: map[string]reflect.Value{
			%s},
		Types: map[string]reflect.Type{
			%s},
		Proxies: map[string]reflect.Type{
			%s},
		Untypeds: map[string]string{
			%s},
		Wrappers: map[string][]string{
			%s},
	}
	`, p.Path(), p.Name(), &values, &named, &proxies, &untyped, &promoted)
}

// generic reports whether a type or function has parameters, or is only a constraint.
// The interpreter has neither.
func generic(t types.Type) bool {
	if constraint, ok := t.Underlying().(*types.Interface); ok && !constraint.IsMethodSet() {
		return true
	}
	parameterized, ok := t.(interface{ TypeParams() *types.TypeParamList })
	return ok && parameterized.TypeParams().Len() > 0
}

// promotedMethods returns those that a type has from its embedded fields.
func promotedMethods(t types.Type) (names []string) {
	for method := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		if len(method.Index()) > 1 && method.Obj().Exported() {
			names = append(names, method.Obj().Name())
		}
	}
	return names
}

// writeProxy writes the struct through which a type declared in a cell implements an
// interface, and reports whether t is one that can be implemented.
func (b *binder) writeProxy(name string, t types.Type) bool {
	methods, ok := t.Underlying().(*types.Interface)
	if !ok || methods.NumMethods() == 0 {
		return false
	}
	for method := range methods.Methods() {
		if !method.Exported() {
			return false
		}
	}
	var fields, bodies bytes.Buffer
	for method := range methods.Methods() {
		signature, call := method.Signature(), "p."+method.Name()+"_"
		parameters, arguments := []string{"_ any"}, []string{"p.Object"}
		for k := range signature.Params().Len() {
			kind, argument := types.TypeString(signature.Params().At(k).Type(), b.alias), fmt.Sprint("a", k)
			if parameters = append(parameters, argument+" "+kind); signature.Variadic() && k == signature.Params().Len()-1 {
				parameters[k+1], argument = argument+" ..."+strings.TrimPrefix(kind, "[]"), argument+"..."
			}
			arguments = append(arguments, argument)
		}
		var results []string
		for result := range signature.Results().Variables() {
			results = append(results, types.TypeString(result.Type(), b.alias))
		}
		if results != nil {
			call = "return " + call
		}
		fmt.Fprintf(&fields, "%s_ func(%s) (%s)\n", method.Name(), strings.Join(parameters, ", "), strings.Join(results, ", "))
		fmt.Fprintf(&bodies, "\nfunc (p *%s) %s(%s) (%s) { %s(%s) }\n",
			name, method.Name(), strings.Join(parameters[1:], ", "), strings.Join(results, ", "), call, strings.Join(arguments, ", "))
	}
	fmt.Fprintf(&b.proxies, "\ntype %s struct {\nObject any\n%s}\n%s", name, &fields, &bodies)
	return true
}
