from ..geometry import Gather


class MuteTimes:
    def __init__(self, inputs, line) -> None:
        pass

    def added_to(self, gather: Gather) -> Gather:
        return gather
