"""What a report says of the job: the firm, the object and how it was exposed."""

from pydantic import BaseModel, ConfigDict, Field


class Particulars(BaseModel):
    """Free text, which is left out of the report where it is empty."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    firm: str = Field(default="", title="Firm")
    customer: str = Field(default="", title="Customer")
    object: str = Field(default="", title="Object")
    weld: str = Field(default="", title="Weld")
    material: str = Field(default="", title="Material")
    thickness: str = Field(default="", title="Thickness")
    procedure: str = Field(default="", title="Procedure")
    criteria: str = Field(default="", title="Acceptance criteria")
    source: str = Field(default="", title="Source")
    detector: str = Field(default="", title="Detector")
    logo: str = Field(default="", repr=False)
    """A small PNG in Base64, so that the record does not depend on a file."""
    general: bool = False
    """Typed for many images at once, so that what an image's file says comes first."""

    def over(self, other: "Particulars | None") -> "Particulars":
        """With the other's fields where its own are empty."""
        return (other or self).model_copy(update=self.model_dump(exclude_defaults=True))


def labels() -> dict[str, str]:
    """Of the fields of text, by their names."""
    return {name: field.title for name, field in Particulars.model_fields.items() if field.title}
