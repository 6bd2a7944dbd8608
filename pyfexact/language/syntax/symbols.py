"""The commands of LaTeX and the symbols they stand for, shared by the reader and the typesetter."""


def _table(text: str) -> dict[str, str]:
    """Map each command to its symbol, from groups such as `≤:le,leq`."""
    groups = (group.rpartition(":") for group in text.split())
    return {command: symbol for symbol, _, commands in groups for command in commands.split(",")}


# In each group, the first command is the one that gets printed.
LETTERS = _table("""
    α:alpha β:beta γ:gamma δ:delta ε:varepsilon,epsilon ζ:zeta η:eta θ:theta,vartheta ι:iota
    κ:kappa,varkappa λ:lambda μ:mu ν:nu ξ:xi π:pi ϖ:varpi ρ:rho,varrho σ:sigma ς:varsigma τ:tau
    υ:upsilon φ:varphi,phi χ:chi ψ:psi ω:omega Γ:Gamma,varGamma Δ:Delta,varDelta Θ:Theta,varTheta
    Λ:Lambda,varLambda Ξ:Xi,varXi Π:Pi,varPi Σ:Sigma,varSigma Υ:Upsilon,varUpsilon Φ:Phi,varPhi
    Ψ:Psi,varPsi Ω:Omega,varOmega ℓ:ell ℏ:hbar ℵ:aleph
""")
# Other shapes of a letter, with the command that each one is.
SHAPES = {"ϵ": "epsilon", "ϑ": "vartheta", "ϰ": "varkappa", "ϱ": "varrho", "ϕ": "phi", "µ": "mu"}
SYMBOLS = _table(r"""
    ⊕:oplus ⊗:otimes ⊖:ominus ⊘:oslash ∨:vee,cup ∧:wedge,cap ·:cdot,times,cdotp ∗:ast,star
    /:div,slash ≤:le,leq,leqslant,leqq ≥:ge,geq,geqslant,geqq ≠:ne,neq <:lt >:gt ∈:in ∉:notin
    ⇒:Rightarrow,implies,Longrightarrow ⇐:Leftarrow,impliedby,Longleftarrow
    ⇔:Leftrightarrow,iff,Longleftrightarrow ¬:neg,lnot and:land or:lor ∀:forall ∃:exists ::colon
    ⟨:langle ⟩:rangle ⌊:lfloor ⌋:rfloor ⌈:lceil ⌉:rceil ⦃:lbrace,{ ⦄:rbrace,} [:lbrack ]:rbrack
    |:vert ⎸:lvert ⎹:rvert ∑:sum ∏:prod ⨁:bigoplus ⨂:bigotimes ⋁:bigvee,bigcup ⋀:bigwedge,bigcap
    …:ldots,cdots,dots,dotsb,dotsc,dotsm ′:prime ∞:infty ∁:complement
    frac:frac,dfrac,tfrac,cfrac,nicefrac,sfrac sqrt:sqrt substack:substack atop:atop
""")
# Commands that name a function, with its name in plain text.
FUNCTIONS = _table("""
    ln:ln log:log exp:exp sin:sin cos:cos tan:tan cot:cot asin:arcsin acos:arccos
    atan:arctan min:min max:max
""")
# An accent or an alphabet makes another name: \tilde a is a_tilde.
ACCENTS = _table("""
    tilde:tilde,widetilde hat:hat,widehat check:check breve:breve dot:dot ddot:ddot vec:vec
    bar:bar,overline under:underline cal:mathcal scr:mathscr frak:mathfrak bb:mathbb
    bold:mathbf,boldsymbol,bm
""")
# So does a raised mark: a^* is a_star.
MARKS = {"′": "prime", "∗": "star", "+": "plus", "-": "minus"}
GRADES = {"μ": "mu", "ν": "nu", "η": "eta", "π": "pi"}
BIG_OPERATORS = {"∑": "sum", "∏": "prod", "⨁": "sum", "⨂": "prod", "⋁": "join", "⋀": "meet"}
ENLARGED = {"⊕": "⨁", "⊗": "⨂", "∨": "⋁", "∧": "⋀"}
RELATIONS = {"=": "==", "≠": "!=", "<": "<", "≤": "<=", ">": ">", "≥": ">="}
# Letters that are taken for indices even where nothing binds them.
INDEX_LETTERS = frozenset("ijklmn")
# With the capitals, these are functions more often than factors.
FUNCTION_LETTERS = frozenset("fghsφψ")


def commands(table: dict[str, str], symbol: str) -> list[str]:
    """List the commands for a symbol, the usual one first.

    >>> commands(LETTERS, "ε")
    ['varepsilon', 'epsilon']
    """
    return [command for command, meaning in table.items() if meaning == symbol]
