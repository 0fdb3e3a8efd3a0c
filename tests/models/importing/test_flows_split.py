"""Right sides become the flows that a modeller would have written, and always add up to the same."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from models.deadline import deadline
from models.symbolic.lowering import evaluate
from models.symbolic.parser import parse
from tests.right_sides import file_from


def flows_of(equations):
    flows = file_from(equations).flows
    return {f"{flow.source or ''}>{flow.target or ''} {flow.rate.replace(' ', '')}" for flow in flows}


SPLITS = {
    "S'=-b*S*I/N; I'=I*(b*S/N-g-m); R'=g*I": "S>I b*S*I/N|I>R g*I|I> I*m",
    "S'=-S*I*b/N; I'=b/N*I*S-(g+m+d)*I; R'=g*I": "S>I b/N*I*S|I>R g*I|I> (m+d)*I",
    "I'=(-g-m)*I; R'=g*I": "I>R g*I|I> m*I",
    "E'=-k*E; I'=p*k*E; A'=(1-p)*k*E": "E>I p*k*E|E>A (1-p)*k*E",
    "E'=-k*E; I'=k*E-p*k*E; A'=p*k*E": "E>I (1-p)*k*E|E>A p*k*E",
    "E'=-k*E; I'=p*k*E; A'=q*k*E; p=0.2; q=0.3": "E>I p*k*E|E>A q*k*E|E> (1-q-p)*k*E",
    "E'=-k*E; I'=(1-p)*k*E": "E>I (1-p)*k*E|E> p*k*E",
    "E'=-p*k*E-(1-p)*k*E; I'=k*E": "E>I k*E",
    "E'=-k*E; I'=(k-a)*E; A'=a*E": "E>I (k-a)*E|E>A a*E",
    "I'=-0.15*I; R'=0.1*I": "I>R 0.1*I|I> 0.05*I",
    "I'=-0.1*I-0.05*I; R'=0.15*I": "I>R 0.15*I",
    "I'=-I/5; R'=0.2*I": "I>R I/5",
    "I'=-k*I; R'=g*I; k=g+m": "I>R g*I|I> m*I",
    "S'=-f*S; I'=b*S*I/N+b*e*S*A/N; A'=-g*A; f=b*(I+e*A)/N": "S>I f*S|A> g*A",
    "S'=-b*S*I-b*e*S*A; I'=b*S*(I+e*A); A'=-g*A": "S>I b*S*(I+e*A)|A> g*A",
    "S'=-(b-c*I/(m+I))*S*I; I'=b*S*I-c*S*I^2/(I+m)": "S>I (b-c*I/(m+I))*S*I",
    "S'=-b*S*I+c*S*I^2/(m+I); I'=b*S*I-c*S*I^2/(m+I)": "S>I S*I*(b-c*I/(m+I))",
    "S'=-b*S*I+b*x*S*I; I'=b*(1-x)*S*I; x'=k*x*(1-x)*(a*I-c)": "S>I b*(1-x)*S*I|>x k*x*(1-x)*(a*I-c)",
    "S'=I*(g-b*S); I'=I*(b*S-g)": "S>I I*b*S|I>S I*g",
    "I'=b*(N-I)*I-g*I": ">I b*(N-I)*I|I> g*I",
    "I'=b*N*I-b*I^2-g*I": ">I b*I*(N-I)|I> g*I",
    "S'=r*S*(1-(S+I)/K)-b*S*I; I'=b*S*I": ">S r*S*(1-(S+I)/K)|S>I b*S*I",
    "S'=S*(1-S-b*I); I'=I*(b*S-1)": ">S S*(1-S)|S>I I*b*S|I> I",
    "I'=-g*I; W'=xi*I-d*W": "I> g*I|>W xi*I|W> d*W",
    "V'=n*d*I-b*T*V; T'=-b*T*V; I'=b*T*V-d*I; n=100": ">V n*d*I|V> b*T*V|T>I b*T*V|I> d*I",
    "S'=m*(S+I+R)-m*S; I'=-m*I; R'=-m*R": ">S m*(S+I+R)|S> m*S|I> m*I|R> m*R",
    "S'=m*S+m*I-m*S; I'=-m*I": ">S m*(S+I)|S> m*S|I> m*I",
    "S'=m*(N-S)+w*R; R'=-(m+w)*R; N=S+R": ">S m*N|S> m*S|R>S w*R|R> m*R",
    "S'=m*N-p*m*N+w*R; R'=p*m*N-w*R; N=S+R": ">S (1-p)*m*N|R>S w*R|>R p*m*N",
    "S'=m-q*m*I-m*S; E'=q*m*I-m*E; I'=-m*I": ">S m*(1-q*I)|S> m*S|>E q*m*I|E> m*E|I> m*I",
    "A'=m*(B-A); B'=m*(A-B)": "A>B m*A|B>A m*B",
    "S'=-if(t>9,a,b)*S*min(I,c)/exp(I); I'=min(c,I)*exp(-I)*if(9<t,a,b)*S": "S>I if(t>9,a,b)*S*min(I,c)/exp(I)",
    "S'=(c*s-c*(m*S+b*S*I))/c; I'=1/c*(c*b*S*I)": ">S s|S> m*S|S>I b*S*I",
    "C'=k*E; E'=-k*E; I'=p*k*E-g*I; A'=(1-p)*k*E-g*A": ">C k*E|E>I p*k*E|E>A (1-p)*k*E|I> g*I|A> g*A",
    "S'=-v; V'=v": "S>V v",
}


@pytest.mark.parametrize(("equations", "flows"), SPLITS.items())
def test_the_flows_are_those_a_modeller_would_write(equations, flows):
    assert flows_of(equations) == set(flows.split("|"))


def test_a_product_of_many_sums_is_left_whole():
    product = "*".join(f"(a{i}+b{i}*I)" for i in range(40))
    doubling = "; ".join(f"d{i}=d{i + 1}*d{i + 1}" for i in range(60))
    with deadline(20):
        flows = flows_of(f"S'=-S*{product}; I'=d0*S-g*I; {doubling}; d60=a+I")
    assert flows == {f"S> S*{product}", ">I d0*S", "I> g*I"}


ATOMS = st.sampled_from(["S", "I", "R", "S", "I", "a", "b", "p", "N", "f", "1", "2", "0.5", "0", "I^2", "exp(-I)"])
TERMS = st.recursive(
    ATOMS,
    lambda inner: st.builds(
        str.format, st.sampled_from(["{}*{}", "{}*{}", "({}+{})", "({}-{})", "(-{}-{})", "{}/(3+({})^2)"]), inner, inner
    ),
    max_leaves=6,
)
USES = st.lists(st.tuples(st.integers(0, 3), st.sampled_from(["+", "-", "+p*", "-p*", "+(1-p)*", "-0.5*"])), max_size=5)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(TERMS, min_size=4, max_size=4), st.tuples(USES, USES, USES))
def test_the_flows_add_up_to_the_right_sides(terms, uses):
    sides = {x: "0" + "".join(how + terms[which] for which, how in row) for x, row in zip("SIR", uses, strict=True)}
    file = file_from("; ".join(f"{state}'={side}" for state, side in sides.items()) + "; N=S+I+R; f=b*(I-a*R)")
    chance = random.Random(0)
    values = {name: chance.uniform(0.2, 1.5) for name in "SIRabp"}
    values |= {name: evaluate(parse(derived.expression), values) for name, derived in file.derived.items()}
    for state, side in sides.items():
        rates = [((x.target == state) - (x.source == state)) * evaluate(parse(x.rate), values) for x in file.flows]
        assert sum(rates) == pytest.approx(evaluate(parse(side), values), rel=1e-10, abs=1e-10)
