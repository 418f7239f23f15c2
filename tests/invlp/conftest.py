import pytest

import invlp


@pytest.fixture(params=["local", "remote"])
def fit(request, name):
    """Makes one as `invlp.fit` does."""
    if request.param == "local":
        yield invlp.fit
        return
    with invlp.Client(request.getfixturevalue("server").url, key="") as client:

        def make(model, data=None, **options):
            made = client.create(model, name=name, **options)
            if data is not None:
                made.tell(data)
            return made

        yield make
