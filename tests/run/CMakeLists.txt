orbitsweep_tests(run orbitsweep_api)
