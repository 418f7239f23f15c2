"""The format of models, experiments and answers. Importing it loads no solver."""

from invlp.schemas.common import Notice
from invlp.schemas.estimates import (
    Accuracy,
    Cone,
    Estimate,
    Inequality,
    PredictBody,
    Prediction,
    Range,
    Setting,
    Solution,
    Solutions,
    Validation,
)
from invlp.schemas.experiments import BatchBody, ExperimentBody, Fit, ObservationsBody
from invlp.schemas.models import (
    Affine,
    Constraint,
    Input,
    ModelSpec,
    PriorSpec,
    Quantity,
    Restriction,
    Variable,
)
from invlp.schemas.parsing import parse, validate
from invlp.schemas.suggestions import (
    Alternative,
    Choice,
    RankBody,
    Ranking,
    Score,
    Suggestion,
    SuggestOptions,
)

__all__ = [
    "Accuracy",
    "Affine",
    "Alternative",
    "BatchBody",
    "Choice",
    "Cone",
    "Constraint",
    "Estimate",
    "ExperimentBody",
    "Fit",
    "Inequality",
    "Input",
    "ModelSpec",
    "Notice",
    "ObservationsBody",
    "PredictBody",
    "Prediction",
    "PriorSpec",
    "Quantity",
    "Range",
    "RankBody",
    "Ranking",
    "Restriction",
    "Score",
    "Setting",
    "Solution",
    "Solutions",
    "SuggestOptions",
    "Suggestion",
    "Validation",
    "Variable",
    "parse",
    "validate",
]
