"""`to_text`, `str` and a notebook's display, for answers with several parts."""

from ..io.writers.records import Record, notebook_latex, record_text
from .guard import guarded


class Printable:
    """A subclass supplies `_record`."""

    def _record(self, style: str) -> Record:
        raise NotImplementedError

    @guarded
    def to_text(self, style: str = "text") -> str:
        r"""The whole answer as text.

        Parameters
        ----------
        style : {"text", "latex", "mathematica"}
            LaTeX is ready for the body of a document that loads amsmath, in lines that fit a page.

        Returns
        -------
        str
            For Mathematica, a list of rules.

        Raises
        ------
        InputError
            For another style.

        Examples
        --------
        >>> (law,) = fh.conservation_laws("u_t + a*u*u_x + b*u*u_x + u_xxx", rank=2)
        >>> print(law.to_text("latex"))
        \begin{align*}
        \rho &= u, \qquad J^{x} = \frac{1}{2} \bigl(a + b\bigr) u^{2} + u_{xx}
        \end{align*}
        """
        return record_text(self._record(style), style)

    def __str__(self) -> str:
        return self.to_text()

    @guarded
    def _repr_latex_(self) -> str:
        return notebook_latex([self._record("latex")])
