"""`ShapeDescriptor` in scikit-learn."""

import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from sklearn.base import clone
from sklearn.compose import make_column_transformer
from sklearn.model_selection import GridSearchCV
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline

import inkcurve
from inkcurve import ShapeDescriptor
from pictures import star


def test_a_grid_search_in_two_processes_learns_the_stars(stars):
    pipeline = make_pipeline(ShapeDescriptor(), KNeighborsClassifier(1))
    grid = {"shapedescriptor__invariance": ["affine", "similarity"], "shapedescriptor__despeckle": np.array([0, 4])}
    paths = [Path(path).resolve() for path in stars]
    search = GridSearchCV(pipeline, grid, cv=2, n_jobs=2, error_score="raise")
    search.fit(paths, [path.parent.name for path in paths])
    assert search.best_score_ == 1
    assert pickle.loads(pickle.dumps(search)).predict([star(6, 0.2, 0.8), star(3, 3)]).tolist() == ["6", "3"]


def test_every_form_of_x_gives_the_vectors_of_describe(stars):
    expected = np.array(inkcurve.describe_all(stars))
    masks = [~np.asarray(Image.open(path)) for path in stars]
    for x in stars, np.array(stars), pd.Series(stars), pd.DataFrame({"scan": stars}), masks, np.stack(masks):
        assert np.array_equal(ShapeDescriptor().fit_transform(x), expected)
    assert ShapeDescriptor().transform([]).shape == (0, expected.shape[1])


def test_a_clone_keeps_its_parameters_and_uses_them():
    twin = clone(ShapeDescriptor(invariance="similarity", invert=True))
    expected = inkcurve.describe(star(5, stretch=1.4), invariance="similarity").vector
    assert np.array_equal(make_pipeline(twin).transform([~star(5, stretch=1.4)])[0], expected)


def test_upright_vectors_have_their_own_length():
    step = ShapeDescriptor(invariance="upright")
    expected = inkcurve.describe(star(5), invariance="upright").vector
    assert np.array_equal(step.transform([star(5)]), [expected])
    assert len(step.get_feature_names_out()) == step.transform([]).shape[1] == len(expected)


def test_it_takes_a_column_and_names_its_own(stars):
    table = pd.DataFrame({"scan": stars, "year": 1900}, index=range(100, 112))
    step = make_column_transformer((ShapeDescriptor(), ["scan"]), remainder="passthrough")
    result = step.set_output(transform="pandas").fit_transform(table)
    assert (result.columns[0], result.columns[-1], result.index[0]) == ("shapedescriptor__f0", "remainder__year", 100)


def test_one_image_is_no_sequence_of_images():
    with pytest.raises(TypeError, match="in a list"):
        ShapeDescriptor().transform("a.png")
    with pytest.raises(ValueError, match="whole images"):
        ShapeDescriptor().transform(star(3))
