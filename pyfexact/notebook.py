"""Rich display in Jupyter."""


class Displayed:
    """Lets Jupyter show an object through the report layer, which loads only then."""

    __slots__ = ()

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        from pyfexact.report import mime_bundle

        return mime_bundle(self)
