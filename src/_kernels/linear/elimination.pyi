from ...jet.atoms import Number

def reduce_by_rows(
    rows: list[dict[int, Number]], columns: int, target: dict[int, Number]
) -> tuple[set[int], dict[int, Number]]: ...
