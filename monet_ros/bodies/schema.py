"""The base of everything that a robot's description holds."""

from pydantic import BaseModel, ConfigDict


class Record(BaseModel):
    """Plain data, checked when it is read, as it may come from a stranger's archive."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)
