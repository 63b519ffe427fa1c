"""The descriptor as a step of a scikit-learn pipeline."""

from typing import Any, Literal, Self

import numpy as np
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, TransformerMixin

from . import _native
from ._describe import described
from ._images import path_of


class ShapeDescriptor(TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Turns each image into the vector of `describe`. It learns nothing, so `fit` may be left out.

    `X` is a sequence of what `describe` takes, a stack of images in one array, or a table of one column.
    """

    def __init__(
        self,
        *,
        invariance: Literal["affine", "similarity", "upright"] = "affine",
        threshold: Literal["auto", "otsu", "adaptive"] | int = "auto",
        invert: bool = False,
        despeckle: int = 2,
        alpha: bool = False,
    ) -> None:
        self.invariance = invariance
        self.threshold = threshold
        self.invert = invert
        self.despeckle = despeckle
        self.alpha = alpha

    def fit(self, X: Any, y: Any = None) -> Self:
        """Does nothing."""
        return self

    def transform(self, X: Any) -> NDArray[np.float32]:
        """A row for each image."""
        if path_of(X) is not None or isinstance(X, bytes):
            raise TypeError("X must be a sequence of images; put a single one in a list")
        if getattr(X, "ndim", None) == 2:
            if X.shape[1] != 1:
                raise ValueError(f"X must hold whole images, or be a table of one column, not of the shape {X.shape}")
            X = np.asarray(X)[:, 0]
        options = {name: getattr(self, name) for name in ("invariance", "threshold", "invert", "despeckle", "alpha")}
        vectors = [item.vector for item in described(X, options, one_page_each=True)]
        return np.array(vectors, np.float32).reshape(-1, self._length())

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """f0, f1 and so on, as in the command's CSV."""
        return np.array([f"f{index}" for index in range(self._length())], object)

    def _length(self) -> int:
        return _native.vector_length(self.invariance or "affine")

    def __sklearn_is_fitted__(self) -> bool:
        return True

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.requires_fit = tags.input_tags.two_d_array = False
        tags.input_tags.three_d_array = tags.input_tags.string = True
        tags.transformer_tags.preserves_dtype = []
        return tags
